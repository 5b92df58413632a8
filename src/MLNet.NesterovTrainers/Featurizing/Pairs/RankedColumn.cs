using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>One column of the sample as its distinct values, and each row's rank among them.</summary>
internal sealed class RankedColumn
{
    /// <param name="column">The value of each row of the sample.</param>
    /// <param name="rows">The rows to take.</param>
    /// <param name="weights">The weight of each of those.</param>
    [MethodImpl(Jit.Hot)]
    public RankedColumn(List<double> column, int[] rows, double[] weights)
    {
        // Many columns are mostly zeros, so only the first zero is sorted, and the other ones take its rank.
        ReadOnlySpan<double> all = CollectionsMarshal.AsSpan(column);
        long[] keys = new long[rows.Length];
        int[] order = new int[rows.Length];
        int sorted = 0;
        int firstZero = -1;
        for (int i = 0; i < rows.Length; i++)
        {
            double value = all[rows[i]];
            if (value != 0 || firstZero < 0)
            {
                firstZero = value == 0 ? i : firstZero;
                keys[sorted] = KeyOf(value);
                order[sorted++] = i;
            }
        }

        Array.Sort(keys, order, 0, sorted);
        Ranks = new int[rows.Length];
        List<double> values = [];
        for (int k = 0; k < sorted; k++)
        {
            if (k == 0 || keys[k] != keys[k - 1])
            {
                values.Add(keys[k] == 0 ? 0 : all[rows[order[k]]]);
            }

            Ranks[order[k]] = values.Count - 1;
        }

        Values = [.. values];
        Weights = new double[Values.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            Ranks[i] = all[rows[i]] == 0 ? Ranks[firstZero] : Ranks[i];
            Weights[Ranks[i]] += weights[i];
        }
    }

    /// <summary>In rising order, and then NaN if any row has that.</summary>
    public double[] Values { get; }

    /// <summary>The weight of the rows that have each value.</summary>
    public double[] Weights { get; }

    /// <summary>For each row, the place of its value.</summary>
    public int[] Ranks { get; }

    /// <summary>How many of the values are not NaN.</summary>
    public int Present => double.IsNaN(Values[^1]) ? Values.Length - 1 : Values.Length;

    /// <summary>An integer that sorts as the value does. Both zeros have one key, and all NaNs have the last.</summary>
    [MethodImpl(Jit.Inline)]
    public static long KeyOf(double value)
    {
        long size = BitConverter.DoubleToInt64Bits(Math.Abs(value));
        return double.IsNaN(value) ? long.MaxValue : value < 0 ? -size : size;
    }
}
