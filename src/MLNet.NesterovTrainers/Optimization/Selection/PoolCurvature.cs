using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Selection;

/// <summary>Measures the gradient and the Hessian of a <see cref="LogisticModel"/>'s loss on a pool of columns, in one pass.</summary>
internal sealed class PoolCurvature(RowSet rows, ColumnStatistics statistics, LogisticModel model, Arena arena, Workers workers)
{
    private readonly WorkingColumns _columns = new(statistics, rows.ValuesPerRow, arena);

    /// <summary>The column in each slot of the last pool, in rising order.</summary>
    public ReadOnlySpan<int> Columns => _columns.Columns;

    /// <param name="marks">One for each column of the pool, and zero for the others.</param>
    [MethodImpl(Jit.Hot)]
    public QuadraticModel Measure(ReadOnlySpan<float> marks)
    {
        _columns.Choose(marks, 1);
        using var scratch = new Arena();
        var lanes = new OuterProducts[Lanes.For(rows)];
        workers.Run(lanes.Length, lane => lanes[lane] = Sum(Workers.Part(lane, lanes.Length, rows.Count), scratch));

        int size = _columns.Count + 1;
        double[] units = [.. Columns.ToArray().Select(model.DeviationOf), 1];
        double[][] hessian = [.. units.Select(_ => new double[size])];
        double[] gradient = new double[size];
        foreach (OuterProducts lane in lanes)
        {
            for (int a = 0; a < size; a++)
            {
                gradient[a] += lane.Gradient(a) / units[a];
                for (int b = 0; b <= a; b++)
                {
                    hessian[b][a] = hessian[a][b] += lane.Hessian(a, b) / (units[a] * units[b]);
                }
            }
        }

        return new QuadraticModel(hessian, gradient, model.Coordinates(Columns), Array.ConvertAll(Columns.ToArray(), j => model.Ridges[j]), model.HasBias);
    }

    [MethodImpl(Jit.Hot)]
    private OuterProducts Sum((int Start, int End) range, Arena scratch)
    {
        var sums = new OuterProducts(_columns.Count, _columns.PaddedCount, scratch);
        Buffer<float> storage = scratch.Allocate<float>(Math.Max(_columns.PaddedCount, _columns.LateWidth));
        float[] values = [];
        int[] slots = [];
        using RowReader reader = rows.OpenReader();
        for (int i = range.Start; i < range.End; i++)
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            Row row = reader.Load(rows.Examples[i].Row);
            if (_columns.CentresLate)
            {
                row = _columns.Centre(row, storage);
            }
            else if (!_columns.KeepsRows)
            {
                row = _columns.Translate(row, storage, 0, ref values, ref slots);
            }

            sums.Add(row, model.Slopes[i], model.Curvatures[i]);
        }

        sums.Flush();
        return sums;
    }
}
