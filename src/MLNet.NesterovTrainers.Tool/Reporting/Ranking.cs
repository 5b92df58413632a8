namespace MLNet.NesterovTrainers.Tool;

/// <summary>A column, and the mean size of its reason over the rows.</summary>
internal sealed record RankedColumn(string Name, double MeanReason);

/// <summary>
/// Ranks by how far the scores of the table's rows are moved in the mean. A curve's or a pair's own Importance is its
/// range, which would put rare values first.
/// </summary>
internal static class Ranking
{
    private const int MostRows = 5000;

    /// <summary>The columns that the model uses. A row's reasons are for its predicted class.</summary>
    public static RankedColumn[] OfColumns(Scorecard card, LabelledTable table) =>
    [
        .. card.Score(table.Sample(MostRows).ToView())
            .SelectMany(row => row.Reasons)
            .GroupBy(reason => reason.Name, reason => Math.Abs(reason.Contribution))
            .Select(sizes => new RankedColumn(sizes.Key, sizes.Average()))
            .OrderByDescending(column => column.MeanReason),
    ];

    /// <summary>The pairs, by the mean distance of their contribution from its median.</summary>
    public static FeaturePair[] OfPairs(IEnumerable<FeaturePair> pairs, LabelledTable table)
    {
        LabelledTable sample = table.Sample(MostRows);
        double MeanSize(FeaturePair pair)
        {
            Column first = sample.InputNamed(pair.FirstName);
            Column second = sample.InputNamed(pair.SecondName);
            double[] scores = [.. first.Zip(second, pair.ContributionOf).Order()];
            double median = scores[scores.Length / 2];
            return scores.Average(score => Math.Abs(score - median));
        }

        return [.. pairs.OrderByDescending(MeanSize)];
    }
}
