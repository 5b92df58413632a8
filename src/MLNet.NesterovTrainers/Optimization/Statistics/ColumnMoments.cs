using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization;

/// <summary>The weighted share of non-zeros, the mean and the mean square of each column, from one pass.</summary>
internal sealed class ColumnMoments
{
    private readonly int[] _rowsOfSize = new int[2048];

    /// <param name="rows">The rows.</param>
    /// <param name="factors">A factor on each row's share, or nothing.</param>
    /// <param name="longest">Rows of this squared length or more are left out.</param>
    /// <param name="arena">The owner of the results.</param>
    /// <param name="workers">The threads.</param>
    public ColumnMoments(RowSet rows, Buffer<double> factors, double longest, Arena arena, Workers workers)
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
