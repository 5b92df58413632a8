using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization;

/// <summary>The standard deviation of each column: the unit in which a standardised penalty measures its weight.</summary>
internal static class ColumnUnits
{
    // A variance this far below the mean square is the rounding of a constant column's mean.
    private const double LeastVariance = 1e-24;

    /// <summary>The penalty that treats each column as if it had a deviation of 1, and gives a constant one no weight.</summary>
    public static PenaltyShape Standardise(RowSet rows, Workers workers)
    {
        double[] variances = Variances(rows, workers);
        return new PenaltyShape(
            Array.ConvertAll(variances, variance => variance > 0 ? Math.Sqrt(variance) : double.PositiveInfinity), Array.ConvertAll(variances, variance => variance > 0 ? variance : 1));
    }

    /// <summary>Two passes, so that a large offset costs no digits.</summary>
    [MethodImpl(Jit.Hot)]
    private static double[] Variances(RowSet rows, Workers workers)
    {
        using var arena = new Arena();
        var moments = new ColumnMoments(rows, default, double.PositiveInfinity, arena, workers);
        (double[] variances, int[] stored) = (new double[rows.Width], new int[rows.Width]);
        Buffer<double> storedShare = arena.Zeros<double>(rows.Width);
        using RowReader reader = rows.OpenReader();
        foreach (Example example in rows.Examples.Span)
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            (Row row, double share) = (reader.Load(example.Row), Math.Abs(rows.SignedShare(example)));
            ReadOnlySpan<float> values = row.Values;
            ReadOnlySpan<int> indices = row.Indices;
            for (int k = 0; k < values.Length; k++)
            {
                int j = row.IsDense ? k : indices[k];
                double deviation = values[k] - moments.Mean[j];
                (variances[j], storedShare[j], stored[j]) = (variances[j] + (share * deviation * deviation), storedShare[j] + share, stored[j] + 1);
            }
        }

        for (int j = 0; j < variances.Length; j++)
        {
            double variance = variances[j] + (stored[j] == rows.Count ? 0 : Math.Max(0, 1 - storedShare[j]) * moments.Mean[j] * moments.Mean[j]);
            variances[j] = variance > LeastVariance * moments.MeanSquare[j] ? variance : 0;
        }

        return variances;
    }
}
