namespace MLNet.NesterovTrainers.TestData;

/// <summary>Generated data that is badly scaled, degenerate or both.</summary>
public static class HardProblems
{
    public static IReadOnlyDictionary<string, Func<Dataset>> All { get; } = new Dictionary<string, Func<Dataset>>
    {
        ["one column times 1e6"] = () => Column(x => x * 1e6f),
        ["one column times 1e-6"] = () => Column(x => x * 1e-6f),
        ["years"] = () => Column(x => MathF.Round(2010 + (5 * x))),
        ["Unix times"] = () => Column(x => 1.7e9f + (1e6f * x)),
        ["one column near the largest float"] = () => Column(x => x * 1e38f),
        ["one column near the smallest float"] = () => Column(x => x * 1e-42f),
        ["all columns times 1e30"] = () => Plain().MapFeatures((x, _) => Array.ConvertAll(x, value => value * 1e30f)),
        ["all columns times 1e-30"] = () => Plain().MapFeatures((x, _) => Array.ConvertAll(x, value => value * 1e-30f)),
        ["constant, duplicated and zero columns"] = () => Plain().MapFeatures((x, _) => [.. x, 7, x[0], x[0], 0]),
        ["zero rows"] = () => Plain().MapFeatures((x, i) => i % 3 == 0 ? new float[x.Length] : x),
        ["only zero rows"] = () => Plain().MapFeatures((x, _) => new float[x.Length]),
        ["each row with both labels"] = () => new(Plain().Rows.SelectMany(row => new[] { row, row with { Label = !row.Label } })),
        ["separable"] = () => Generated.Dense(2000, 20, noise: 0),
        ["two rows"] = () => Dataset.Dense((true, [1, 2]), (false, [3, 1])),
        ["60 unscaled rows"] = () => Generated.Dense(60, 8).MapFeatures((x, _) => [.. x.Select((value, j) => (value + 3) * MathF.Pow(5, j - 2))]),
        ["1 positive in 10,000"] = () => Generated.Dense(10_000, 20).Map((row, i) => row with { Label = i == 1234 }),
        ["wide and dense"] = () => Generated.Dense(100, 5000),
        ["wide and sparse"] = () => Generated.Sparse(200, 1 << 20, 50),
        ["positives first"] = () => new(Generated.Dense(40_000, 20).Rows.OrderByDescending(row => row.Label)),
    };

    private static Dataset Plain() => Generated.Dense(2000, 20);

    private static Dataset Column(Func<float, float> change) => Plain().MapFeatures((x, _) => [change(x[0]), .. x[1..]]);
}
