using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization;

/// <summary>Σ rᵢxᵢⱼ of each column for random rᵢ, which tells copies from other columns; and Σ rᵢ.</summary>
internal readonly record struct ColumnPrints(Buffer<double> Sums, double Total)
{
    [MethodImpl(Jit.Hot)]
    public static ColumnPrints Of(RowSet rows, int seed, Arena arena, Workers workers)
    {
        Buffer<double> sums = arena.Zeros<double>(rows.Width);
        double total = 0;
        var random = new SplitMix(seed);
        using RowReader reader = rows.OpenReader();
        foreach (Example example in rows.Examples.Span)
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            double coefficient = (long)random.Next() / (double)long.MaxValue;
            total += coefficient;
            reader.Load(example.Row).AddTo(coefficient, sums);
        }

        return new ColumnPrints(sums, total);
    }
}
