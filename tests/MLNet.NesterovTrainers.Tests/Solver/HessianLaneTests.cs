using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Optimization.Certified;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Tests.Solver;

/// <summary>A Hessian of so many rows that lanes share them.</summary>
public class HessianLaneTests
{
    [Fact]
    public void TheRowsOfEveryLaneAreInTheHessian()
    {
        // The column is the label's sign. So at zero the squared hinge has the slope −2 and the curvature 2 along its
        // weight, and Newton's step is 1.
        const int Rows = 100_000;
        Dataset two = Dataset.Dense((true, [1]), (false, [-1]));
        var view = new RowsView(1, Rows, index => two.Rows[(int)(index % 2)]);
        using var store = new RowStore(new MemoryBudget(long.MaxValue), ".");
        Arena arena = store.Arena;
        var workers = new Workers(1, default);
        var columns = TrainingColumns.Find(view.Schema, new PsgOptions(), keyLabel: false);
        RowSet rows = new TrainingData(view, columns, store, workers).Rows;
        Assert.True(Lanes.For(rows) > 1);

        var statistics = new ColumnStatistics(rows, true, skipsOutliers: true, arena, workers);
        var evaluation = new GapEvaluation(rows, fitBias: true, arena, workers);
        var zero = new Iterate(1, arena);
        evaluation.Run<SquaredHinge>(zero, new AlphaRule(Width: -1, 0, 0));
        var set = new WorkingSet(rows, statistics, evaluation, arena, workers);
        set.Columns.Choose([1f], least: 1);
        set.Rows.Choose([], 0);

        var shape = PenaltyShape.Uniform(1, ColumnShape.Plain);
        var penalty = new Regularizer(Penalty.ElasticNet(0, 1e-9), shape, BiasPenalty.Free);
        var state = new NewtonState(arena);
        state.Load(penalty, evaluation, zero, set, statistics);
        state.Curvatures.Span.Fill(2.0 / Rows);
        using var model = new HessianModel(rows, statistics, set, state, workers);
        model.Minimise(new PassCounter(rows.Count, rows.ValuesPerRow, 100, onPass: null));
        Assert.Equal(1, state.Direction[0], 1e-6);
    }
}
