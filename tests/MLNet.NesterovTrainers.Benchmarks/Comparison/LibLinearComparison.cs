using MLNet.NesterovTrainers.TestData;

namespace MLNet.NesterovTrainers.Benchmarks.Comparison;

/// <summary>The time to 0.1% of the optimum on the three problems that LIBLINEAR shares with the trainers, at its default C = 1 and without a bias.</summary>
internal static class LibLinearComparison
{
    private static readonly string[] Sets = ["a9a", "reuters", "rcv1.sample", .. BenchmarkProblem.Texts, .. BenchmarkProblem.Tables, BenchmarkProblem.RarePositives];

    private static readonly Kind[] Kinds =
    [
        new("squared hinge, L2", NesterovLoss.SquaredHinge, IsL1: false, Solvers: [1, 2]),
        new("squared hinge, L1", NesterovLoss.SquaredHinge, IsL1: true, Solvers: [5]),
        new("hinge, L2", NesterovLoss.Hinge, IsL1: false, Solvers: [3]),
    ];

    public static void Run(string[] filters)
    {
        if (!LibLinear.IsInstalled || !SharedData.IsPresent)
        {
            Console.WriteLine("Not run, for lack of the liblinear4 package or the real data: LIBLINEAR.");
            return;
        }

        Table.Start("Time to 0.1%: ours, and that of LIBLINEAR's faster solver", ["set", .. Kinds.SelectMany(kind => new[] { kind.Name, "ratio" })]);
        List<double>[] ratios = Array.ConvertAll(Kinds, _ => new List<double>());
        foreach (string set in Sets.Where(set => filters.Length == 0 || filters.Contains(set)))
        {
            Dataset data = new BenchmarkProblem(set, 0).Data;
            var library = new LibLinear(data);
            Table.Row([set, .. Kinds.SelectMany((kind, k) => Compare(new BenchmarkProblem(set, kind.IsL1 ? 1f / data.Rows.Count : 0, kind.Loss), kind, library, ratios[k]))]);
        }

        Table.Row(["geometric mean", .. ratios.SelectMany(list => new[] { "", list.Count == 0 ? "" : Table.Ratio(list.GeometricMean()) })]);
    }

    private static string[] Compare(BenchmarkProblem problem, Kind kind, LibLinear library, List<double> ratios)
    {
        const double LongestTrial = 1000;
        Outcome ours = new SettingSearch(problem, Contestants.Nesterov(problem, withBias: false)).FindBest(LongestTrial, closest: null);
        Outcome theirs = new SettingSearch(problem, Contestants.LibLinearSolvers(library, kind.Solvers)).FindBest(LongestTrial, closest: null);
        string times = $"{ours}, {theirs}";
        if (!ours.Reached || !theirs.Reached)
        {
            return [times, ""];
        }

        ratios.Add(theirs.Milliseconds / ours.Milliseconds);
        return [times, Table.Ratio(ratios[^1])];
    }

    private sealed record Kind(string Name, NesterovLoss Loss, bool IsL1, int[] Solvers);
}
