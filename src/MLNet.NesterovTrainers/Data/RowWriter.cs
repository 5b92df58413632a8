using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Data;

/// <summary>Copies one thread's rows into a <see cref="RowStore"/>, each in the layout that suits it.</summary>
internal sealed class RowWriter(RowStore store, int width, int id, int expectedRows)
{
    /// <summary>256 KB: a page stays in the second-level cache between being read and being used.</summary>
    public const int PageCells = 1 << 16;

    private const int LargestSlabCells = Arena.HugePageBytes;

    // A dense row is stored sparse below one non-zero in this many values; above it, SIMD on the zeros is faster.
    private const int SparseBelowOneIn = 4;

    private Buffer<Example> _examples = store.Arena.Allocate<Example>(Math.Max(expectedRows, 1024));
    private Buffer<float> _page;
    private int _used;
    private int _spilledPage = -1;

    public int Count { get; private set; }

    public Buffer<Example> Examples => _examples.Slice(0, Count);

    /// <summary>Adds a dense row, unless a value is NaN or infinite.</summary>
    [MethodImpl(Jit.Hot)]
    public bool TryAddDense(ReadOnlySpan<float> values, float signedWeight)
    {
        int nonZeros = ScanKernels.CountNonZeros(values);
        if (nonZeros < 0)
        {
            return false;
        }

        bool dense = (long)nonZeros * SparseBelowOneIn >= width;
        Row row = Reserve(dense ? width : nonZeros, dense);
        Span<float> target = row.Values;
        if (dense)
        {
            values.CopyTo(target);
        }
        else
        {
            // Every value is written, and a zero is then overwritten: there is no branch to mispredict.
            Span<int> indices = row.Indices;
            for (int j = 0, k = 0; k < nonZeros; j++)
            {
                target[k] = values[j];
                indices[k] = j;
                k += values[j] != 0 ? 1 : 0;
            }
        }

        Commit(row, signedWeight);
        return true;
    }

    /// <summary>Adds a sparse row, unless a value is NaN or infinite or an index is outside the width.</summary>
    [MethodImpl(Jit.Hot)]
    public bool TryAddSparse(ReadOnlySpan<float> values, ReadOnlySpan<int> indices, float signedWeight)
    {
        bool dense = 2L * values.Length >= width;
        Row row = Reserve(dense ? width : values.Length, dense);
        if (!(dense ? Scatter(values, indices, row.Values) : ScanKernels.CopySparse(values, indices, width, row)))
        {
            return false;
        }

        Commit(row, signedWeight);
        return true;
    }

    /// <summary>Writes out the page in hand, if it is bound for the spill file.</summary>
    public void Flush()
    {
        if (_spilledPage >= 0)
        {
            store.WritePage(_spilledPage, _page.Span[.._used], id);
        }
    }

    /// <summary>Frees <see cref="Examples"/>, after they have been copied.</summary>
    public void FreeExamples() => store.Arena.Free(_examples);

    [MethodImpl(Jit.Hot)]
    private static bool Scatter(ReadOnlySpan<float> values, ReadOnlySpan<int> indices, Span<float> target)
    {
        target.Clear();
        for (int k = 0; k < values.Length; k++)
        {
            if ((uint)indices[k] >= (uint)target.Length || !float.IsFinite(values[k]))
            {
                return false;
            }

            target[indices[k]] = values[k];
        }

        return true;
    }

    [MethodImpl(Jit.Inline)]
    private Row Reserve(int count, bool dense)
    {
        int cells = dense ? count : 2 * count;
        if (cells > _page.Length - _used)
        {
            TurnPage(cells);
        }

        return new Row(_page, _used, count, dense);
    }

    [MethodImpl(Jit.Inline)]
    private void Commit(Row row, float signedWeight)
    {
        if (Count == _examples.Length)
        {
            GrowExamples();
        }

        _examples[Count++] = new Example(_spilledPage < 0 ? row : row.Spilled(_spilledPage, _used), signedWeight);
        _used += row.Cells;
    }

    private void GrowExamples()
    {
        if (Count == RowSet.MostRows)
        {
            throw new InvalidOperationException($"The data has more than {RowSet.MostRows} rows, which is the most that one fit takes.");
        }

        _examples = store.Arena.Resize(_examples, (int)Math.Min(2L * Count, RowSet.MostRows));
    }

    private void TurnPage(int cells)
    {
        Flush();
        _used = 0;
        if (_spilledPage < 0)
        {
            // Room for several such rows bounds the space wasted at the end of the slab.
            long slab = Math.Max(Math.Clamp(8L * _page.Length, PageCells, LargestSlabCells), Math.Max(cells, Math.Min(8L * cells, 1 << 26)));
            if (store.TryAllocate((int)slab, out _page))
            {
                return;
            }
        }

        if (_page.Length < cells)
        {
            _page = store.Arena.Resize(_page, Math.Max(cells, PageCells));
        }

        _spilledPage = store.ReservePage();
    }
}
