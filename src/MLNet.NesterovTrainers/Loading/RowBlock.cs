using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Loading;

/// <summary>The rows of some consecutive lines of a file. The parser fills it, and after that it is only read.</summary>
internal sealed class RowBlock(string path, int rows, int values)
{
    public string Path { get; } = path;

    /// <summary>The lines of the file that come before this block.</summary>
    public long LinesBefore { get; set; }

    public int LineCount { get; set; }

    public int Count { get; private set; }

    public double[] Labels { get; private set; } = new double[rows];

    /// <summary>The line of each row within the block, from 1.</summary>
    public int[] Lines { get; private set; } = new int[rows];

    /// <summary>Where each row's values start, and after the last, where they end.</summary>
    public int[] Starts { get; private set; } = new int[rows + 1];

    /// <summary>Each row's features, from 0 and in rising order.</summary>
    public int[] Indices { get; private set; } = GC.AllocateUninitializedArray<int>(values);

    public float[] Values { get; private set; } = GC.AllocateUninitializedArray<float>(values);

    public int ValueCount => Starts[Count];

    /// <summary>One more than the largest index.</summary>
    public int Width { get; private set; }

    /// <summary>What is wrong with the last line, which follows all the rows.</summary>
    public InvalidDataException? Fault { get; set; }

    public long Bytes => (8L * Values.Length) + (16L * Labels.Length);

    /// <summary>Ends a row whose values have been written.</summary>
    public void AddRow(double label, int line, int end)
    {
        if (Count == Labels.Length)
        {
            Labels = Doubled(Labels);
            Lines = Doubled(Lines);
            Starts = Doubled(Starts);
        }

        if (end > ValueCount)
        {
            Width = Math.Max(Width, Indices[end - 1] + 1);
        }

        Labels[Count] = label;
        Lines[Count] = line;
        Starts[++Count] = end;
    }

    public void GrowValues()
    {
        Indices = Doubled(Indices);
        Values = Doubled(Values);
    }

    /// <summary>How many of a row's features lie within a width.</summary>
    public int CountBelow(int row, int width)
    {
        int end = Starts[row + 1];
        while (end > Starts[row] && Indices[end - 1] >= width)
        {
            end--;
        }

        return end - Starts[row];
    }

    /// <summary>A hash of the rows.</summary>
    public ulong Checksum()
    {
        ulong hash = Fold(0, MemoryMarshal.Cast<double, uint>(Labels.AsSpan(0, Count)));
        hash = Fold(hash, MemoryMarshal.Cast<int, uint>(Starts.AsSpan(0, Count + 1)));
        hash = Fold(hash, MemoryMarshal.Cast<int, uint>(Indices.AsSpan(0, ValueCount)));
        return Fold(hash, MemoryMarshal.Cast<float, uint>(Values.AsSpan(0, ValueCount)));
    }

    /// <summary>An error in a row; without one, at the end of the block.</summary>
    public FormatException Error(string fault, int row = -1, Exception? cause = null) =>
        new($"{Path}, line {Math.Max(1, LinesBefore + (row < 0 ? LineCount : Lines[row]))}: {fault.TrimEnd('.')}.", cause);

    // Fletcher's checksum: the second sum makes it depend on the order.
    [MethodImpl(Jit.Hot)]
    private static ulong Fold(ulong hash, ReadOnlySpan<uint> words)
    {
        ulong sum = 0;
        ulong sumOfSums = 0;
        foreach (uint word in words)
        {
            sum += word;
            sumOfSums += sum;
        }

        return SplitMix.Mix(SplitMix.Mix(hash ^ sum) ^ sumOfSums);
    }

    private static T[] Doubled<T>(T[] items)
    {
        Array.Resize(ref items, (2 * items.Length) + 1);
        return items;
    }
}
