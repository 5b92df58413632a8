using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization;

/// <summary>The passes over the rows that sum up each column. An instance holds the weighted share of non-zeros, the mean and the mean square.</summary>
internal sealed class ColumnSums
{
    private readonly int[] _rowsOfSize = new int[2048];

    /// <param name="rows">The rows.</param>
    /// <param name="factors">A factor on each row's share, or nothing.</param>
    /// <param name="longest">Rows of this squared length or more are left out.</param>
    /// <param name="arena">The owner of the results.</param>
    /// <param name="workers">The threads.</param>
    public ColumnSums(RowSet rows, Buffer<double> factors, double longest, Arena arena, Workers workers)
    {
        using var scratch = new Arena();
        var lanes = new Sums[Lanes.For(rows)];
        workers.Run(lanes.Length, lane =>
        {
            Arena owner = lane == 0 ? arena : scratch;
            lanes[lane] = new Sums([owner.Zeros<double>(rows.Width), owner.Zeros<double>(rows.Width), owner.Zeros<double>(rows.Width)], new int[_rowsOfSize.Length]);
            lanes[lane].Add(rows, Workers.Part(lane, lanes.Length, rows.Count), factors, longest, workers.Cancellation);
        });

        double weight = 0;
        foreach (Sums lane in lanes)
        {
            weight += lane.Weight;
            lane.AddTo(lanes[0], _rowsOfSize);
        }

        foreach (Buffer<double> moment in lanes[0].Moments)
        {
            VectorKernels.Scale(weight > 0 ? 1 / weight : 0, moment.Span);
        }

        Density = lanes[0].Moments[0];
        Mean = lanes[0].Moments[1];
        MeanSquare = lanes[0].Moments[2];
    }

    public Buffer<double> Density { get; }

    public Buffer<double> Mean { get; }

    public Buffer<double> MeanSquare { get; }

    /// <summary>The means of (xⱼ − meanⱼ)² and of its square, summed as such, so that a large offset costs no digits.</summary>
    [MethodImpl(Jit.Hot)]
    public static (double[] Second, double[] Fourth) CentralMoments(RowSet rows, Buffer<double> means, CancellationToken cancellation)
    {
        using var arena = new Arena();
        Buffer<CentralSums> sums = arena.Zeros<CentralSums>(rows.Width);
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
            double shareOfUnstoredZeros = sums[j].Count == rows.Count ? 0 : Math.Max(0, 1 - sums[j].Share);
            sums[j].Add(shareOfUnstoredZeros, means[j]);
            second[j] = sums[j].Second;
            fourth[j] = sums[j].Fourth;
        }

        return (second, fourth);
    }

    /// <summary>Σ rᵢxᵢⱼ of each column for random rᵢ. Identical columns have the same sum, and no others do.</summary>
    [MethodImpl(Jit.Hot)]
    public static Buffer<double> Fingerprints(RowSet rows, Arena arena, CancellationToken cancellation)
    {
        Buffer<double> sums = arena.Zeros<double>(rows.Width);
        var random = new SplitMix(seed: 1);
        using RowReader reader = rows.OpenReader();
        foreach (Example example in rows.Examples.Span)
        {
            cancellation.ThrowIfCancellationRequested();
            reader.Load(example.Row).AddTo((long)random.Next() / (double)long.MaxValue, sums);
        }

        return sums;
    }

    public double Variance(int column) => MeanSquare[column] - (Mean[column] * Mean[column]);

    /// <summary>The squared length that this share of the non-zero rows stay below, rounded up to a power of two.</summary>
    [MethodImpl(Jit.Hot)]
    public double SquaredLength(double share)
    {
        long total = 0;
        int size = 0;
        foreach (int count in _rowsOfSize.AsSpan(1))
        {
            total += count;
        }

        for (double left = share * total; left > 0;)
        {
            left -= _rowsOfSize[++size];
        }

        return Math.ScaleB(1, size - 1022);
    }

    private struct CentralSums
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
            Count++;
        }
    }

    private sealed class Sums(Buffer<double>[] moments, int[] rowsOfSize)
    {
        public Buffer<double>[] Moments { get; } = moments;

        public double Weight { get; private set; }

        [MethodImpl(Jit.Hot)]
        public void Add(RowSet rows, (int Start, int End) range, Buffer<double> factors, double longest, CancellationToken cancellation)
        {
            using RowReader reader = rows.OpenReader();
            double total = 0;
            for (int i = range.Start; i < range.End; i++)
            {
                cancellation.ThrowIfCancellationRequested();
                Example example = rows.Examples[i];
                Row row = reader.Load(example.Row);
                double weight = Math.Abs(rows.SignedShare(example)) * (factors.Length > 0 ? factors[i] : 1);
                if (double.IsInfinity(longest) || row.SquaredNorm() < longest)
                {
                    total += weight;
                    rowsOfSize[BitConverter.DoubleToInt64Bits(row.AddMoments(weight, Moments[0], Moments[1], Moments[2])) >> 52]++;
                }
            }

            Weight = total;
        }

        [MethodImpl(Jit.Hot)]
        public void AddTo(Sums first, int[] sizes)
        {
            for (int size = 0; size < sizes.Length; size++)
            {
                sizes[size] += rowsOfSize[size];
            }

            for (int moment = 0; first != this && moment < Moments.Length; moment++)
            {
                VectorKernels.AddScaled(1, Moments[moment].Span, first.Moments[moment].Span);
            }
        }
    }
}
