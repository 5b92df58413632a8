namespace MLNet.NesterovTrainers.Tests.Pairs;

/// <summary>Where the log-odds are a sum of curves, at least 9 seeds of 10 add no term.</summary>
public class NoInteractionTests
{
    private static readonly Dictionary<string, Func<int, Dataset>> Tables = new()
    {
        ["noise"] = seed => Draw.Normals(seed, 2000, 5, _ => 0),
        ["wide noise"] = seed => Draw.Normals(seed, 200, 300, _ => 0),
        ["few rows"] = seed => Draw.Normals(seed, 60, 10, x => x[0]),
        ["a rare class"] = seed => Draw.Normals(seed, 3000, 10, x => x[0] - 5),
        ["strong lines"] = seed => Draw.Normals(seed, 8000, 4, x => 4 * (x[0] + x[1] - x[2])),
        ["no noise at all"] = seed => Draw.Normals(seed, 5000, 3, x => 1000 * (x[0] + x[1])),
        ["strong curves"] = seed => Draw.Normals(seed, 8000, 6, Curves),
        ["strong curves, correlated"] = seed => Draw.Normals(seed, 8000, 6, Curves, correlation: 0.8),
        ["strong curves, nearly copies"] = seed => Draw.Normals(seed, 8000, 6, Curves, correlation: 0.99),
        ["oversampled"] = seed => Draw.Normals(seed, 600, 5, x => x[0] - 2)
            .Map((row, _) => row with { Weight = row.Label ? 8 : 1 }).WeightsAsCopies(),
    };

    public static TheoryData<string> Names => [.. Tables.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Numbers(string table) => AtMostOneSeedFinds(seed => Draw.Found(Tables[table](seed).View()));

    [Fact]
    public void CategoriesDatesAndMissingValues()
    {
        static double LogOdds(Customer row) =>
            (row.Minutes / 80) - 4 + (row.Voicemail ? 2 : 0) + (row.Plan.Length / 3.0)
            + (float.IsNaN(row.Income) ? -3 : 0);

        AtMostOneSeedFinds(seed => Draw.Found(Draw.View(Customer.Many(seed, 3000, LogOdds)), null, Customer.Inputs));
    }

    /// <summary>
    /// Where a few values have many rows each, one that its curve misses is rightly found. No pair is.
    /// </summary>
    [Fact]
    public void RoundedNumbers() => AtMostOneSeedFinds(seed =>
    {
        Dataset data = Draw.Normals(seed, 5000, 6, x => Curves(Rounded(x)), correlation: 0.5);
        return [.. Draw.Found(data.MapFeatures((x, _) => Rounded(x)).View()).Where(term => term.Factors.Count == 2)];
    });

    private static double Curves(float[] x) =>
        (2 * Math.Sin(2 * x[0])) + (x[1] * x[1]) + (x[2] > 0.3 ? 2 : -1) - (2 * Math.Abs(x[3])) + 0.5;

    private static float[] Rounded(float[] x) => Array.ConvertAll(x, value => MathF.Round(4 * value) / 4);

    private static void AtMostOneSeedFinds(Func<int, object[]> search)
    {
        object[][] found = [.. Enumerable.Range(1, 10).Select(search).Where(terms => terms.Length > 0)];
        Assert.True(found.Length <= 1, string.Join("\n", found.Select(terms => string.Join("; ", terms))));
    }
}
