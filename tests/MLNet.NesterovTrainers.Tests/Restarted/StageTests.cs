using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Optimization.Restarted;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Tests.Restarted;

/// <summary>Watches the stages of the restarted method.</summary>
public class StageTests
{
    [Theory]
    [InlineData(0.01, 0, false, false)]
    [InlineData(0.01, 0, true, false)]
    [InlineData(0.002, 0, true, true)]
    [InlineData(0, 0.004, false, true)]
    [InlineData(0.01, 0.004, true, false)]
    public void EveryStageIsThePapersEquationOnItsBatches(double l1, double l2, bool bias, bool sparse)
    {
        Dataset data = sparse
            ? Generated.Sparse(150, 40, 6)
            : Generated.Dense(150, 13).MapFeatures((x, _) => [.. x.Select((value, j) => (value + 1) * (1 + j))]);
        (List<Watched> stages, double[] model) = Watch(data, Penalty.ElasticNet(l1, l2), bias, passes: 20);

        Assert.Equal(8, stages.Count);
        Assert.All(stages, stage => Assert.All(
            Transcribe(data, stage, l1, l2, bias).Zip(stage.Last),
            pair => Assert.Equal(pair.First, pair.Second, 1e-5 * (1 + Math.Abs(pair.First)))));

        // Nothing is pruned or averaged, between the stages or after them.
        Assert.Contains(stages, stage => stage.Last.SequenceEqual(model));
        Assert.All(stages.Skip(1), next => Assert.Contains(
            stages, stage => stage.Last.SequenceEqual(next.Start) || stages[0].Start.SequenceEqual(next.Start)));
    }

    [Theory]
    [InlineData(1, 7)]
    [InlineData(3, 100)]
    [InlineData(129, 2)]
    [InlineData(129, 100)]
    [InlineData(129, 450)]
    public void ThePassesAreSpentAndEachVisitsEveryRowOnce(int rows, int passes)
    {
        (List<Watched> stages, _) = Watch(Generated.Dense(rows, 3), Penalty.L1(1e-4), bias: false, passes);
        MiniBatch[] batches = [.. stages.SelectMany(stage => stage.Batches)];
        IGrouping<ulong, MiniBatch>[] deals = [.. batches.GroupBy(batch => batch.Deal)];

        Assert.Equal(passes, deals.Length);
        Assert.All(deals, pass => Assert.Equal(
            Enumerable.Range(0, rows), pass.SelectMany(batch => RowsOf(batch, rows)).Order()));
        Assert.True(passes < 100 || batches[^1].StepsPerPass == 1, "The last stage has all rows in each step.");
    }

    private static IEnumerable<int> RowsOf(MiniBatch batch, int rows) =>
        Enumerable.Range(0, batch.BlockCount(rows)).Select(batch.RowOf).Where(row => row < rows);

    /// <summary>
    /// Equation (18), written out plainly, on rows that are really centred and divided by their units. The bias is the
    /// weight of a last, constant column.
    /// </summary>
    private static double[] Transcribe(Dataset data, Watched stage, double l1, double l2, bool bias)
    {
        int width = data.Width;
        double[] units = stage.Units;
        double[] SignedRow(LabelledRow row) =>
        [
            .. row.Features.DenseValues().Select((x, j) => x - stage.Centre[j]).Append(bias ? 1 : 0)
                .Select((x, j) => (row.Label ? x : -x) / units[j]),
        ];

        static double Dot(double[] left, double[] right) => left.Zip(right, (a, b) => a * b).Sum();

        double[] w = [.. stage.Start[..width], stage.Start[width] + Dot(stage.Start, stage.Centre)];
        w = [.. w.Select((weight, j) => weight * units[j])];
        double[] before = w;
        for (int t = 1; t <= stage.Batches.Length; t++)
        {
            double theta = 2.0 / (t + 1);
            double thetaBefore = 2.0 / t;
            double a = stage.Scale / Math.Pow(t + 1, 1.5);
            double momentum = theta * ((1 / thetaBefore) - 1);
            double[] y = [.. w.Select((weight, j) => weight + (momentum * (weight - before[j])))];

            MiniBatch batch = stage.Batches[t - 1];
            double meanBatchSize = (double)data.Rows.Count / batch.StepsPerPass;
            IEnumerable<double[]> rows = RowsOf(batch, data.Rows.Count).Select(i => SignedRow(data.Rows[i]));
            double[][] withLoss = [.. rows.Where(x => Dot(x, y) < 1)];
            double[] next = [.. y.Select((value, j) => value + (a * withLoss.Sum(x => x[j]) / meanBatchSize))];
            for (int j = 0; j < width; j++)
            {
                double shrunk = Math.Sign(next[j]) * Math.Max(0, Math.Abs(next[j]) - (a * l1 / units[j]));
                next[j] = shrunk / (1 + (a * l2 / (units[j] * units[j])));
            }

            (before, w) = (w, next);
        }

        w = [.. w.Select((weight, j) => weight / units[j])];
        return [.. w[..width], w[width] - Dot(w, stage.Centre)];
    }

    private static (List<Watched> Stages, double[] Model) Watch(Dataset data, Penalty strengths, bool bias, int passes)
    {
        using var store = new RowStore(new MemoryBudget(long.MaxValue), ".");
        var workers = new Workers(1, default);
        IDataView view = data.View();
        var columns = TrainingColumns.Find(view.Schema, new PsgOptions(), keyLabel: false);
        RowSet rows = new TrainingData(view, columns, store, workers).Rows;
        var shape = PenaltyShape.Uniform(rows.Width, ColumnShape.Plain);
        var penalty = new Regularizer(strengths, shape, bias ? BiasPenalty.Free : BiasPenalty.Absent);
        var statistics = new ColumnStatistics(rows, bias, skipsOutliers: true, store.Arena, workers);
        var objective = new Objective(rows, NesterovLoss.Hinge, penalty, statistics);
        using var solver = new WatchedSolver(objective, passes);

        // No gap is within a negative tolerance, so every stage runs.
        solver.Solve(objective, tolerance: -1, new PassCounter(rows.Count, rows.ValuesPerRow, passes, onPass: null));
        return (solver.Stages, Flatten(solver.Model));
    }

    private static double[] Flatten(Iterate model) => [.. model.Weights.Span, model.Bias];

    /// <summary>One stage. The models and the units end with the bias's.</summary>
    private sealed record Watched(
        double[] Start, double[] Last, MiniBatch[] Batches, double Scale, double[] Units, double[] Centre);

    private sealed class WatchedSolver(Objective objective, int passes)
        : RestartedSolver<Hinge>(objective, new SolverSettings { MostPasses = passes }, new Workers(1, default))
    {
        public List<Watched> Stages { get; } = [];

        protected override void RunStage(IEnumerable<MiniBatch> batches, double scale, Iterate last)
        {
            MiniBatch[] all = [.. batches];
            base.RunStage(all, scale, last);

            int width = last.Weights.Length;
            double[] stiffness = [.. Stepper.Scales.Stiffness.Span[..width], Stepper.Scales.BiasStiffness];
            double[] centre = [.. Stepper.Scales.Centre.Span[..width]];
            double[] units = Array.ConvertAll(stiffness, Math.Sqrt);
            Stages.Add(new Watched(Flatten(Model), Flatten(last), all, scale, units, centre));
        }
    }
}
