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
        using var arena = new Arena();
        var moments = new ColumnMoments(rows, default, double.PositiveInfinity, arena, workers);
        double[] variances = CentralMoments(rows, moments.Mean, workers.Cancellation).Second;
        for (int j = 0; j < variances.Length; j++)
        {
            variances[j] = variances[j] > LeastVariance * moments.MeanSquare[j] ? variances[j] : 0;
        }

        return new PenaltyShape(
            Array.ConvertAll(variances, variance => variance > 0 ? Math.Sqrt(variance) : double.PositiveInfinity), Array.ConvertAll(variances, variance => variance > 0 ? variance : 1));
    }

    /// <summary>The means of (xⱼ − meanⱼ)² and of its square, summed as such, so that a large offset costs no digits.</summary>
    [MethodImpl(Jit.Hot)]
    public static (double[] Second, double[] Fourth) CentralMoments(RowSet rows, Buffer<double> means, CancellationToken cancellation)
    {
        using var arena = new Arena();
        Buffer<Sums> sums = arena.Zeros<Sums>(rows.Width);
        using RowReader reader = rows.OpenReader();
        foreach (Example example in rows.Examples.Span)
        {
            cancellation.ThrowIfCancellationRequested();
            Row row = reader.Load(example.Row);
            double share = Math.Abs(rows.SignedShare(example));
            ReadOnlySpan<float> values = row.Values;
            ReadOnlySpan<int> indices = row.Indices;
            for (int k = 0; k < values.Length; k++)
            {
                int j = row.IsDense ? k : indices[k];
                sums[j].Add(share, values[k] - means[j]);
            }
        }

        double[] second = new double[rows.Width];
        double[] fourth = new double[rows.Width];
        for (int j = 0; j < rows.Width; j++)
        {
            sums[j].Add(sums[j].Count == rows.Count ? 0 : Math.Max(0, 1 - sums[j].Share), means[j]);
            second[j] = sums[j].Second;
            fourth[j] = sums[j].Fourth;
        }

        return (second, fourth);
    }

    private struct Sums
    {
        public double Share;
        public double Second;
        public double Fourth;
        public long Count;

        [MethodImpl(Jit.Inline)]
        public void Add(double share, double deviation)
        {
            double square = deviation * deviation;
            Share += share;
            Second += share * square;
            Fourth += share * square * square;
            Count += 1;
        }
    }
}
