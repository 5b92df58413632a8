using System.Numerics;
using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization;

/// <summary>
/// What rounding can have done to each uⱼ, from the terms pᵢαᵢxᵢⱼ that were summed into it. With little or no penalty,
/// the bound needs uⱼ = 0, which a sum of doubles never quite gives. So a uⱼ within the rounding of terms of ordinary size
/// counts as zero. An outlier's rounding error is charged to the bound instead, because it can exceed the whole objective.
/// </summary>
internal sealed class CorrelationRounding : IDisposable
{
    /// <summary>A sum this far below its terms is rounding error, and far below the precision of the features.</summary>
    public const double Level = 1e-13;

    // Rounding is ignored while it is below this share of every column's penalty.
    private const double Negligible = 1e-8;

    // Terms are of ordinary size up to this multiple of the column's usual value.
    private const double Ordinary = 1e4;

    private readonly Arena _arena = new();
    private readonly Buffer<double> _tolerated;
    private readonly Buffer<double> _charged;

    private CorrelationRounding(int width)
    {
        _tolerated = _arena.Zeros<double>(width);
        _charged = _arena.Allocate<double>(width);
    }

    /// <summary>Takes one more pass, but only if rounding is not negligible for the largest columns; otherwise returns null.</summary>
    public static CorrelationRounding? MeasureIfItMatters(
        RowSet rows, Buffer<double> alpha, double[] classScales, double alphaSum, Regularizer penalty, ColumnStatistics statistics, Workers workers)
    {
        if (!Matters(alphaSum, penalty, statistics))
        {
            return null;
        }

        var rounding = new CorrelationRounding(rows.Width);
        try
        {
            rounding.Measure(rows, alpha, classScales, alphaSum, statistics, workers.Cancellation);
            return rounding;
        }
        catch
        {
            rounding.Dispose();
            throw;
        }
    }

    /// <summary>Sets to zero the values that are within a tolerated error of it.</summary>
    [MethodImpl(Jit.Inline)]
    public static Vector<double> ZeroWithin(Vector<double> u, Vector<double> tolerated) =>
        Vector.AndNot(u, Vector.AsVectorDouble(Vector.LessThanOrEqual(Vector.Abs(u), tolerated)));

    /// <summary>The uⱼ to use for a vector of columns.</summary>
    public Vector<double> Correct(Vector<double> u, int first) =>
        ZeroWithin(u + (VectorKernels.LoadPadded(_charged.Span, first) | (u & new Vector<double>(-0.0))), VectorKernels.LoadPadded(_tolerated.Span, first));

    public void Dispose() => _arena.Dispose();

    // Σ pᵢαᵢ|xᵢⱼ| is at most about the root mean square of the column.
    public static bool Matters(double alphaSum, Regularizer penalty, ColumnStatistics statistics)
    {
        bool Exceeds(double meanSquare, int j)
        {
            ColumnPenalty column = penalty[j];
            return !column.IsExcluded && Level * Math.Sqrt(meanSquare) > Negligible * (column.L1 + Math.Sqrt(column.L2 * alphaSum));
        }

        if (penalty.IsUniform)
        {
            return Exceeds(statistics.LargestMeanSquare, 0);
        }

        return Enumerable.Range(0, statistics.Width).Any(j => Exceeds(statistics.MeanSquare[j], j));
    }

    [MethodImpl(Jit.Hot)]
    private void Measure(RowSet rows, Buffer<double> alpha, double[] classScales, double alphaSum, ColumnStatistics statistics, CancellationToken cancellation)
    {
        using RowReader reader = rows.OpenReader();
        for (int i = 0; i < rows.Count; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            Example example = rows.Examples[i];
            if (alpha[i] > 0)
            {
                reader.Load(example.Row).AddMagnitudesTo(Level * classScales[example.Class] * Math.Abs(rows.SignedShare(example)) * alpha[i], _tolerated);
            }
        }

        for (int j = 0; j < rows.Width; j++)
        {
            double error = _tolerated[j];
            _tolerated[j] = Math.Min(error, Level * Ordinary * alphaSum * Math.Sqrt(statistics.UsualSquare(j)));
            _charged[j] = error - _tolerated[j];
        }
    }
}
