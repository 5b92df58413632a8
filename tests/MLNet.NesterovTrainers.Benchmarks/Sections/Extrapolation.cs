using Microsoft.ML;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Optimization.Restarted;
using MLNet.NesterovTrainers.Platform;
using MLNet.NesterovTrainers.TestData;

namespace MLNet.NesterovTrainers.Benchmarks.Sections;

/// <summary>
/// What the extrapolation earns in the restarted method: the same stages, batches and units, with other steps in them.
/// On each problem every kind of step gets its best factor, chosen with a seed that no trial has.
/// </summary>
internal static class Extrapolation
{
    private const int Passes = 100;
    private const int Trials = 3;

    // Two distances from the optimum are alike if neither is this many times the other.
    private const double ClearLead = 1.25;

    // The precision of the optima, and of 32-bit weights.
    private const double LeastExcess = 1e-6;

    private static readonly StepKind[] Kinds =
    [
        new("(18)", Extrapolates: true, Decay: 1.5, Averages: false, UsualFactor: 1),
        new("(18) without extrapolation", Extrapolates: false, Decay: 1.5, Averages: false, UsualFactor: 4),
        new("1/√t, last iterate", Extrapolates: false, Decay: 0.5, Averages: false, UsualFactor: 0.25),
        new("1/√t, mean (COMID)", Extrapolates: false, Decay: 0.5, Averages: true, UsualFactor: 0.25),
    ];

    /// <param name="filters">Parts of the names of the problems to run. By default, all but the slow covtype.</param>
    public static void Run(string[] filters)
    {
        Optimum[] optima = RestartedTargets.Matching(filters);
        if (filters.Length == 0)
        {
            optima = [.. optima.Where(optimum => !optimum.File.StartsWith("covtype", StringComparison.Ordinal))];
        }

        Table.Start(
            $"Steps in the stages: medians of {Trials} seeds",
            "problem", "the optimum's weights", "steps", "above the optimum", "weights", "best factor");
        List<(Optimum Optimum, Outcome[] ByKind)> results = [];
        foreach (Optimum optimum in optima)
        {
            Outcome[] byKind = Compare(optimum);
            results.Add((optimum, byKind));
            foreach ((StepKind kind, Outcome outcome) in Kinds.Zip(byKind))
            {
                Table.Row(
                    optimum,
                    $"{optimum.NonZeros}",
                    kind.Name,
                    Table.Percent(outcome.Excess),
                    $"{outcome.Weights:N0}",
                    $"{outcome.Factor:0.###}");
            }
        }

        Table.Start(
            "Steps in the stages: summary",
            "penalty", "steps", "median distance", "worst", "distance over (18)'s", "nearer than (18)", "further",
            "weights over the optimum's");
        foreach (var group in results.GroupBy(result => result.Optimum.L1 > 0 ? "L1" : "L2"))
        {
            for (int k = 0; k < Kinds.Length; k++)
            {
                Summarise(group.Key, k, [.. group]);
            }
        }
    }

    private static void Summarise(string penalty, int kind, (Optimum Optimum, Outcome[] ByKind)[] results)
    {
        double[] distances = [.. results.Select(result => result.ByKind[kind].Excess)];
        double[] ratios = [.. results.Select(result => result.ByKind[kind].Excess / result.ByKind[0].Excess)];
        double[] sizes =
            [.. results.Select(result => result.ByKind[kind].Weights / result.Optimum.NonZeros).OfType<double>()];
        Table.Row(
            penalty,
            Kinds[kind].Name,
            Table.Percent(distances.Median()),
            Table.Percent(distances.Max()),
            Table.Ratio(ratios.GeometricMean()),
            $"{ratios.Count(ratio => ratio < 1 / ClearLead)} of {ratios.Length}",
            ratios.Count(ratio => ratio > ClearLead),
            sizes.Length > 0 ? Table.Ratio(sizes.GeometricMean()) : "");
    }

    private static Outcome[] Compare(Optimum optimum)
    {
        using var store = new RowStore(new MemoryBudget(long.MaxValue), Path.GetTempPath());
        Objective objective = ObjectiveOf(optimum, store);
        return Array.ConvertAll(Kinds, kind =>
        {
            Outcome Try(double factor, int seed) => Solve(objective, optimum, kind, factor, seed);

            double best = BestFactor(kind.UsualFactor, factor => Try(factor, seed: 0).Excess);
            Outcome[] trials = [.. Enumerable.Range(1, Trials).Select(seed => Try(best, seed))];
            return new Outcome(
                trials.Select(trial => trial.Excess).Median(), trials.Select(trial => trial.Weights).Median(), best);
        });
    }

    /// <summary>Tries powers of two, until the two on either side of the best are no better.</summary>
    private static double BestFactor(double first, Func<double, double> excessAt)
    {
        Dictionary<double, double> tried = new() { [first] = excessAt(first) };
        while (true)
        {
            double best = tried.MinBy(pair => pair.Value).Key;
            double[] untried = [.. new[] { best / 4, best / 2, best * 2, best * 4 }.Except(tried.Keys)];
            if (untried.Length == 0)
            {
                return best;
            }

            Array.ForEach(untried, factor => tried[factor] = excessAt(factor));
        }
    }

    private static Objective ObjectiveOf(Optimum optimum, RowStore store)
    {
        var workers = new Workers(1, default);
        IDataView view = SharedData.Load(optimum.File).View();
        var columns = TrainingColumns.Find(view.Schema, new NesterovPsgTrainer.Options(), keyLabel: false);
        RowSet rows = new TrainingData(view, columns, store, workers).Rows;
        var shape = PenaltyShape.Uniform(rows.Width, ColumnShape.Plain);
        var statistics = new ColumnStatistics(rows, optimum.Bias, skipsOutliers: true, store.Arena, workers);
        var family = new ObjectiveFamily(rows, NesterovLoss.Hinge, shape, optimum.Bias, statistics);
        return family.At(Penalty.ElasticNet(optimum.L1, optimum.L2));
    }

    private static Outcome Solve(Objective objective, Optimum optimum, StepKind kind, double factor, int seed)
    {
        var settings = new SolverSettings { MostPasses = Passes, Seed = seed };
        using var solver = new OtherSteps(objective, settings, kind, factor);
        var passes = new PassCounter(objective.Rows.Count, objective.Rows.ValuesPerRow, Passes, onPass: null);
        solver.Solve(objective, tolerance: 0, passes);
        double excess = (solver.Certificate.Objective / optimum.Objective) - 1;
        return new Outcome(Math.Max(excess, LeastExcess), solver.Model.CountNonZeros(), factor);
    }

    /// <summary>Proximal steps of size 1/(t + 1)^Decay. A stage gives its last iterate, or the mean.</summary>
    private sealed record StepKind(string Name, bool Extrapolates, double Decay, bool Averages, double UsualFactor);

    private sealed record Outcome(double Excess, double Weights, double Factor);

    private sealed class OtherSteps(Objective objective, SolverSettings settings, StepKind kind, double factor)
        : RestartedSolver<Hinge>(objective, settings, new Workers(1, default))
    {
        protected override void RunStage(IEnumerable<MiniBatch> batches, double scale, Iterate last)
        {
            if (kind.Extrapolates)
            {
                base.RunStage(batches, factor * scale, last);
                return;
            }

            using var arena = new Arena();
            var sum = new Iterate(last.Weights.Length, arena);
            int steps = 0;
            foreach (MiniBatch batch in batches)
            {
                steps++;
                double size = factor * scale / Math.Pow(steps + 1, kind.Decay);
                Stepper.Step(batch, new NesterovStep(Momentum: 0, Damping: 1, size));
                if (kind.Averages)
                {
                    Stepper.Store(last);
                    VectorKernels.AddScaled(1, last.Weights.Span, sum.Weights.Span);
                    sum.Bias += last.Bias;
                }
            }

            Stepper.Store(last);
            if (kind.Averages)
            {
                sum.Scale(1.0 / steps);
                last.CopyFrom(sum);
            }
        }
    }
}
