using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using MLNet.NesterovTrainers.TestData;

namespace MLNet.NesterovTrainers.Benchmarks.Comparison;

/// <summary>
/// The time to 0.1% of the optimum of the objective that ML.NET's SDCA minimises with the hinge. It penalises the bias
/// like a weight, and needs λ₂. So the trainers get the same rows with a column of ones, no bias, and the same λ₂.
/// </summary>
internal static class SdcaComparison
{
    private const double CutOff = 3000;

    // SDCA is the faster, the larger λ₂ is. With more than this share of λ₁, the problem is hardly an L1 one.
    private const float L2OverL1 = 0.1f;

    public static void Run(string[] filters)
    {
        var board = new Scoreboard(CutOff);
        Console.WriteLine($"\nEach side has the faster of 1 and {Environment.ProcessorCount} threads. {board.Rules}");
        Table.Start(
            "Time to 0.1% of the optimum of SDCA's own objective, and the excess over it with default stopping",
            ["problem", "SDCA", "its setting", "ours", "ratio", "SDCA's default excess", "our default excess"]);
        IEnumerable<BenchmarkProblem> problems = BenchmarkProblem.Of(["a9a", "reuters", .. BenchmarkProblem.Texts]);
        foreach (BenchmarkProblem problem in problems.Where(p => filters.Length == 0 || filters.Any(p.Name.Contains)))
        {
            Compare(problem, board);
        }

        Scoreboard.StartSummary("SDCA's time over ours");
        board.Summarise("SDCA");
    }

    private static void Compare(BenchmarkProblem problem, Scoreboard board)
    {
        float l2 = problem.L1 > 0 ? L2OverL1 * problem.L1 : problem.L2;
        Dataset withOnes = problem.Data.Map((row, _) => row with { Features = AppendOne(row.Features) });
        IDataView view = withOnes.Cached(new MLContext(1));
        LinearBinaryModelParameters Fit(Action<NesterovTrainerOptions> configure) =>
            Trainers.Fit(view, problem.L1, l2, configure + (options => options.FitBias = false));

        double optimum = BenchmarkProblem.CertifiedBound(Fit);
        double Excess(float[] weights) => (withOnes.Objective(weights, 0, problem.L1, l2) / optimum) - 1;

        Contestant sdca = Contestants.Sdca(problem.View, problem.L1, l2);
        Contestant nesterov = Contestants.Nesterov(Fit, withBias: false, Contestants.ThreadCounts);
        var theirSearch = new SettingSearch(sdca, trial => Excess([.. trial.Weights, trial.Bias]));
        var ourSearch = new SettingSearch(nesterov, trial => Excess(trial.Weights));

        // The defaults go first, so that the searches meet compiled code.
        Outcome theirDefault = theirSearch.Measure(sdca.Default);
        Outcome ourDefault = ourSearch.Measure(nesterov.Default);
        Outcome[] outcomes = SettingSearch.TimeByTurns(
            theirSearch.FindBest(CutOff, closest: null), ourSearch.FindBest(CutOff, closest: null));
        (Outcome theirs, Outcome ours) = (outcomes[0], outcomes[1]);
        Table.Row(
            problem.L1 > 0 ? $"{problem.Name}, L2 {l2:0.######}" : problem.Name,
            theirs,
            theirs.Setting.Label,
            ours,
            board.Add(problem.Group, ours, theirs),
            Table.Percent(theirDefault.Excess),
            Table.Percent(ourDefault.Excess));
    }

    private static VBuffer<float> AppendOne(VBuffer<float> features)
    {
        float[] values = [.. features.GetValues(), 1];
        int[]? indices = features.IsDense ? null : [.. features.GetIndices(), features.Length];
        return new VBuffer<float>(features.Length + 1, values.Length, values, indices);
    }
}
