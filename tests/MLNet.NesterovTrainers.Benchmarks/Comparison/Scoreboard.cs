namespace MLNet.NesterovTrainers.Benchmarks.Comparison;

/// <summary>
/// Sums up races against one peer. A doubt goes against us: a problem on which we do not arrive is a loss, and one on
/// which only the peer does not arrive stays out of the mean.
/// </summary>
/// <param name="cutOff">The time of one run after which no stricter setting was tried.</param>
internal sealed class Scoreboard(double cutOff)
{
    // The usual charge for a run that is cut off, as a multiple of the cut-off.
    private const int FailureCharge = 10;

    private readonly List<(string Group, double? Ratio)> _races = [];

    /// <summary>The rules, for the reader of the tables.</summary>
    public string Rules =>
        $"No stricter setting is tried after a run of over {cutOff:N0} ms. Where we do not arrive, we lose, and are "
        + $"charged {FailureCharge} times that. Where only the peer does not arrive, the problem is left out.";

    /// <summary>Records a race, and returns the peer's time over ours as a table's cell.</summary>
    public string Add(string group, Outcome ours, Outcome theirs)
    {
        if (ours.Reached && !theirs.Reached)
        {
            _races.Add((group, null));
            return "left out";
        }

        double ratio = ours.Reached
            ? theirs.Milliseconds / ours.Milliseconds
            : (theirs.Reached ? Math.Min(theirs.Milliseconds, cutOff) : cutOff) / (FailureCharge * cutOff);
        _races.Add((group, ratio));
        return ours.Reached ? Table.Ratio(ratio) : $"lost, as {Table.Ratio(ratio)}";
    }

    public static void StartSummary(string title) =>
        Table.Start(title, "race", "sets", "geometric mean", "worst", "best", "won", "lost", "left out");

    /// <summary>Writes a row of the summary for each group of sets, and one for all.</summary>
    public void Summarise(string race)
    {
        foreach (IGrouping<string, double?> group in _races.GroupBy(entry => entry.Group, entry => entry.Ratio))
        {
            WriteRow(race, group.Key, [.. group]);
        }

        WriteRow(race, "all", [.. _races.Select(entry => entry.Ratio)]);
    }

    private static void WriteRow(string race, string group, double?[] results)
    {
        double[] ratios = [.. results.OfType<double>()];
        string[] figures = ratios.Length == 0
            ? ["", "", ""]
            : [Table.Ratio(ratios.GeometricMean()), Table.Ratio(ratios.Min()), Table.Ratio(ratios.Max())];
        int won = ratios.Count(ratio => ratio > 1);
        Table.Row([race, group, .. figures, won, ratios.Length - won, results.Length - ratios.Length]);
    }
}
