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
        var lanes = new (OuterProducts Hessian, Buffer<double> Gradient)[Lanes.For(rows)];
        workers.Run(lanes.Length, lane => lanes[lane] = Sum(Workers.Part(lane, lanes.Length, rows.Count), scratch));

        int size = _columns.Count + 1;
        double[] units = [.. Columns.ToArray().Select(model.DeviationOf), 1];
        double[][] hessian = [.. units.Select(_ => new double[size])];
        double[] gradient = new double[size];
        for (int a = 0; a < size; a++)
        {
            foreach ((OuterProducts laneHessian, Buffer<double> laneGradient) in lanes)
            {
                gradient[a] += laneGradient[a] / units[a];
                laneHessian.AddRowTo(a, hessian[a]);
            }

            for (int b = 0; b < size; b++)
            {
                hessian[a][b] /= units[a] * units[b];
            }
        }

        return new QuadraticModel(hessian, gradient, model.Coordinates(Columns), Array.ConvertAll(Columns.ToArray(), model.PenaltyOf), model.HasBias);
    }

    [MethodImpl(Jit.Hot)]
    private (OuterProducts Hessian, Buffer<double> Gradient) Sum((int Start, int End) range, Arena scratch)
    {
        var hessian = new OuterProducts(_columns.Count, _columns.PaddedCount, scratch);
        Buffer<double> gradient = scratch.Zeros<double>(_columns.PaddedCount + 1);
        double biasGradient = 0;
        var translator = new RowTranslator(_columns, scratch);
        using RowReader reader = rows.OpenReader();
        for (int i = range.Start; i < range.End; i++)
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            Row row = translator.Translate(reader.Load(rows.Examples[i].Row));
            row.AddTo(model.Slopes[i], gradient);
            biasGradient += model.Slopes[i];
            hessian.Add(row, model.Curvatures[i]);
        }

        hessian.Flush();
        gradient[_columns.Count] = biasGradient;
        return (hessian, gradient);
    }
}
