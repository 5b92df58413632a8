using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Data;

/// <summary>Tells which rows have the same features. Such rows share a pattern.</summary>
internal static class RowPatterns
{
    // The weights of the patterns are judged from a sample of at most this many.
    private const int MostSampled = 4096;

    /// <summary>A 64-bit hash of the non-zero values and their columns. It is the same for a dense row and a sparse one.</summary>
    [MethodImpl(Jit.Hot)]
    public static ulong Hash(Row row)
    {
        ReadOnlySpan<uint> bits = MemoryMarshal.Cast<float, uint>(row.Values);
        ReadOnlySpan<int> indices = row.Indices;
        ulong sum = 0;
        for (int k = 0; k < bits.Length; k++)
        {
            ulong column = (ulong)(row.IsDense ? k : indices[k]);
            ulong isNonZero = bits[k] << 1 != 0 ? 1UL : 0;
            sum += isNonZero * SplitMix.Mix((column << 32) | bits[k]);
        }

        return SplitMix.Mix(sum);
    }

    /// <summary>
    /// The number of observations that the rows amount to: their total weight over that of a light pattern, the lower quartile.
    /// It stays the same when all weights are multiplied by a number, and when a row of weight 3 is replaced by three copies.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public static double CountObservations(RowSet rows, CancellationToken cancellation)
    {
        // The sample is the patterns with the smallest hashes, so it does not depend on the order or the copies of the rows.
        Dictionary<ulong, double> weightOf = [];
        ulong largestHash = ulong.MaxValue;
        double total = 0;
        using RowReader reader = rows.OpenReader();
        foreach (Example example in rows.Examples.Span)
        {
            cancellation.ThrowIfCancellationRequested();
            double weight = Math.Abs(example.SignedWeight);
            total += weight;
            ulong hash = Hash(reader.Load(example.Row));
            if (hash <= largestHash)
            {
                CollectionsMarshal.GetValueRefOrAddDefault(weightOf, hash, out _) += weight;
            }

            while (weightOf.Count > MostSampled)
            {
                largestHash /= 2;
                foreach (ulong dropped in weightOf.Keys)
                {
                    if (dropped > largestHash)
                    {
                        weightOf.Remove(dropped);
                    }
                }
            }
        }

        double[] weights = [.. weightOf.Values];
        Array.Sort(weights);
        return total / weights[weights.Length / 4];
    }
}
