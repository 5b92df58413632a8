using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Optimization.Restarted;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Tests.Restarted;

/// <summary>The subgradient of a batch so large that lanes share it.</summary>
public class BatchGradientTests
{
    [Fact]
    public void TheRowsOfEveryLaneCountForTheWeightsAndTheBias()
    {
        // At zero, the hinge's subgradient is minus the mean of y·x, and for the bias minus the mean of y.
        const int Rows = 100_000;
        Dataset four = Dataset.Dense((true, [1]), (true, [2]), (true, [3]), (false, [1]));
        var view = new RowsView(1, Rows, index => four.Rows[(int)(index % 4)]);
        using var store = new RowStore(new MemoryBudget(long.MaxValue), ".");
        Arena arena = store.Arena;
        var workers = new Workers(1, default);
        var columns = TrainingColumns.Find(view.Schema, new PsgOptions(), keyLabel: false);
        RowSet rows = new TrainingData(view, columns, store, workers).Rows;
        Assert.True(Lanes.For(rows) > 1);

        using var gradient = new BatchGradient<Hinge>(rows, arena.Zeros<double>(Rows), arena, workers);
        var allRows = new MiniBatch(StepsPerPass: 1, Pass: 0, Step: 0, Deal: 0);
        gradient.Measure(allRows, arena.Zeros<double>(gradient.Weights.Length), bias: 0);
        Assert.Equal(-1.25, gradient.Weights[0], 1e-6);
        Assert.Equal(-0.5, gradient.Bias, 1e-6);
    }
}
