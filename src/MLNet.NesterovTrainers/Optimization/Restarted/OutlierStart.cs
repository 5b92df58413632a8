using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Restarted;

/// <summary>
/// A start for a problem with outliers. Steps that are safe beside an outlier hardly move the weights of its columns,
/// so one row in the wrong unit would keep the whole model at zero. The usual rows are therefore solved first, alone.
/// </summary>
internal static class OutlierStart
{
    // Moving one outlier to its margin can put another back on the wrong side, so the moves are repeated: for the
    // work of one pass, or this often.
    private const int MostSweeps = 100;

    // A move goes this much too far, so that rounding the weights to floats does not leave a huge slack.
    private const double Overshoot = 1 + 1e-4;

    /// <summary>Moves a model to where stages on the usual rows end, and then clear of the outliers.</summary>
    /// <param name="objective">The problem on all rows.</param>
    /// <param name="settings">The seed, the tolerance and the limit on passes for the usual rows.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="passes">The whole solve's counter. A pass over the usual rows counts as a full one.</param>
    /// <param name="model">The model to move. It may well come back worse, so the caller must measure it.</param>
    public static void Find<TLoss>(
        Objective objective, SolverSettings settings, Workers workers, PassCounter passes, Iterate model)
        where TLoss : struct, ILoss
    {
        using var arena = new Arena();
        RowSet rows = objective.Rows;
        using RowReader reader = rows.OpenReader();
        bool IsUsual(int index) =>
            reader.Load(rows.Examples[index].Row).SquaredNorm() < objective.Statistics.OutlierSquaredLength;

        RowSet usual = rows.Subset(arena, IsUsual);
        if (!usual.HasBothClasses)
        {
            return;
        }

        var statistics = new ColumnStatistics(usual, objective.HasBias, skipsOutliers: false, arena, workers);
        Objective smaller = objective with { Rows = usual, Statistics = statistics };
        using var solver = new RestartedSolver<TLoss>(smaller, settings, workers);
        solver.StartFrom(model);

        // The inner counter announces every pass but its last.
        passes.Add(rows.Count);
        int most = settings.MostPasses ?? solver.DefaultPasses;
        var innerPasses = new PassCounter(usual.Count, usual.ValuesPerRow, most, _ => passes.Add(rows.Count));
        solver.Solve(smaller, settings.Tolerance, innerPasses);
        model.CopyFrom(solver.Model);

        Example[] outliers = [.. Enumerable.Range(0, rows.Count).Where(i => !IsUsual(i)).Select(i => rows.Examples[i])];
        int sweeps = Math.Min(MostSweeps, rows.Count / Math.Max(1, outliers.Length));
        for (int sweep = 0; sweep < sweeps; sweep++)
        {
            foreach (Example outlier in outliers)
            {
                workers.ThrowIfCancelled();
                MoveToMargin(reader.Load(outlier.Row), (2 * outlier.Class) - 1, statistics.Step, model);
            }
        }

        model.Scale(1);
        objective.Penalty.Project(model);
    }

    /// <summary>The shortest move, in the columns' units, that ends a row's loss. Zero weights stay zero.</summary>
    private static void MoveToMargin(Row row, int sign, Buffer<double> steps, Iterate model)
    {
        double slack = 1 - (sign * (row.Dot(model.Weights) + model.Bias));
        if (slack <= 0)
        {
            return;
        }

        int ColumnAt(int place) => row.IsDense ? place : row.Indices[place];
        double DirectionAt(int place) =>
            model.Weights[ColumnAt(place)] != 0 ? steps[ColumnAt(place)] * row.Values[place] : 0;

        double gain = 0;
        for (int place = 0; place < row.Count; place++)
        {
            gain += DirectionAt(place) * row.Values[place];
        }

        for (int place = 0; place < row.Count && gain > 0; place++)
        {
            model.Weights[ColumnAt(place)] += sign * Overshoot * slack / gain * DirectionAt(place);
        }
    }
}
