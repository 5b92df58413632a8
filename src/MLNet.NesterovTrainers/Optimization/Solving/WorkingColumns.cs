using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization;

/// <summary>The columns that are worked on, numbered as slots, and the translation of rows to those slots, centred.</summary>
internal sealed class WorkingColumns
{
    // Dense rows this short are faster than sparse ones, however few their non-zeros.
    private const int AlwaysDense = 24;

    // From this width on, centring a mostly dense row at each visit costs less than keeping a centred copy.
    private const int LeastLateWidth = 128;
    private const int LeastFilteredWidth = 1 << 12;

    private readonly ColumnStatistics _statistics;

    // One more than the slot of each column, so that zero means left out. The next two are indexed by that.
    private readonly Buffer<int> _entry;
    private readonly Buffer<float> _centre;
    private readonly Buffer<int> _place;

    // A bit for each column that is taken. On wide data it stays in the cache, which the tables above do not.
    private readonly Buffer<ulong> _taken;
    private readonly Buffer<int> _columns;
    private readonly List<int> _centredSlots = [];

    public WorkingColumns(ColumnStatistics statistics, double valuesPerRow, Arena arena)
    {
        int width = statistics.Step.Length;
        _statistics = statistics;
        LateWidth = width >= LeastLateWidth && 2 * valuesPerRow >= width ? width : 0;
        _entry = arena.Allocate<int>(width);
        _centre = arena.Allocate<float>(width + 1);
        _place = arena.Allocate<int>(width + 1);
        _taken = arena.Allocate<ulong>((width + 63) / 64);
        _columns = arena.Allocate<int>(width);
    }

    public int Count { get; private set; }

    /// <summary>The length of the scratch that <see cref="Centre"/> needs; zero if rows are never centred late.</summary>
    public int LateWidth { get; }

    public int PaddedCount => VectorBlock.Pad(Count);

    /// <summary>The column in each slot.</summary>
    public ReadOnlySpan<int> Columns => _columns.Span[..Count];

    /// <summary>Whether rows can be used as they are stored.</summary>
    public bool KeepsRows => Count == _entry.Length && (_centredSlots.Count == 0 || LateWidth > 0);

    /// <summary>Whether kept rows need <see cref="Centre"/> at each visit.</summary>
    public bool CentresLate => KeepsRows && _centredSlots.Count > 0;

    /// <summary>Takes the columns whose priority is at least <paramref name="least"/>, or all if there are no priorities.</summary>
    [MethodImpl(Jit.Hot)]
    public void Choose(ReadOnlySpan<float> priorities, float least)
    {
        if (priorities.IsEmpty && Count == _entry.Length)
        {
            return;
        }

        int count = 0;
        _centredSlots.Clear();
        _taken.Span.Clear();
        _centre[0] = 0;
        _place[0] = 0;
        for (int j = 0; j < _entry.Length; j++)
        {
            if (!priorities.IsEmpty && priorities[j] < least)
            {
                _entry[j] = 0;
                continue;
            }

            float centre = (float)_statistics.Centre[j];
            if (centre != 0)
            {
                _centredSlots.Add(count);
            }

            _taken[j >> 6] |= 1UL << j;
            _columns[count++] = j;
            _entry[j] = count;
            _centre[count] = centre;
            _place[count] = centre != 0 ? _centredSlots.Count : -1;
        }

        Count = count;
    }

    /// <summary>The most cells that a translated row can take.</summary>
    [MethodImpl(Jit.Inline)]
    public int MostCells(Row row)
    {
        if (KeepsRows)
        {
            return row.Cells;
        }

        if (row.IsDense)
        {
            return PaddedCount;
        }

        return Math.Min(PaddedCount, Math.Max(AlwaysDense, 2 * (row.Count + _centredSlots.Count)));
    }

    /// <summary>Writes a row into some storage. The two scratch arrays grow as needed.</summary>
    [MethodImpl(Jit.Hot)]
    public Row Translate(Row row, Buffer<float> storage, int start, ref float[] valueScratch, ref int[] slotScratch)
    {
        if (KeepsRows)
        {
            return row.CopyTo(storage, start);
        }

        if (row.IsDense)
        {
            return TranslateDense(row.Values, new Row(storage, start, PaddedCount, dense: true));
        }

        int needed = (2 * row.Count) + _centredSlots.Count + 3;
        if (valueScratch.Length < needed)
        {
            valueScratch = new float[2 * needed];
            slotScratch = new int[2 * needed];
        }

        Span<float> values = valueScratch;
        Span<int> slots = slotScratch;

        // Place 0 swallows the columns left out, centred columns have fixed places after it, and the rest are appended.
        int count = 1;
        foreach (int slot in CollectionsMarshal.AsSpan(_centredSlots))
        {
            values[count] = -_centre[slot + 1];
            slots[count] = slot;
            count++;
        }

        ReadOnlySpan<float> source = row.Values;
        ReadOnlySpan<int> indices = row.Indices;
        if (_entry.Length >= LeastFilteredWidth && 4L * Count <= _entry.Length)
        {
            int first = count + row.Count + 1;
            int kept = Filter(row, values[first..], slots[first..]);
            source = values.Slice(first, kept);
            indices = slots.Slice(first, kept);
        }

        for (int k = 0; k < indices.Length; k++)
        {
            int entry = _entry[indices[k]];
            int place = _place[entry];
            int appended = place >> 31;
            place += appended & (count + 1);
            values[place] = source[k] - _centre[entry];
            slots[place] = entry - 1;
            count -= appended;
        }

        bool dense = PaddedCount <= Math.Max(AlwaysDense, 2 * (count - 1));
        var translated = new Row(storage, start, dense ? PaddedCount : count - 1, dense);
        Span<float> target = translated.Values;
        if (dense)
        {
            target.Clear();
            for (int k = 1; k < count; k++)
            {
                target[slots[k]] = values[k];
            }
        }
        else
        {
            values[1..count].CopyTo(target);
            slots[1..count].CopyTo(translated.Indices);
        }

        return translated;
    }

    /// <summary>Turns weights by slot and a bias for centred rows into the nearest 32-bit model.</summary>
    [MethodImpl(Jit.Hot)]
    public void Store(Buffer<double> weights, double bias, Iterate model)
    {
        model.Weights.Span.Clear();
        ReadOnlySpan<int> columnOf = Columns;
        for (int slot = 0; slot < columnOf.Length; slot++)
        {
            model.Weights[columnOf[slot]] = Iterate.Round(weights[slot]);
        }

        foreach (int slot in _centredSlots)
        {
            bias -= _statistics.Centre[columnOf[slot]] * model.Weights[columnOf[slot]];
        }

        model.Bias = Iterate.Round(bias);
    }

    /// <summary>A stored row, centred, in the scratch.</summary>
    [MethodImpl(Jit.Hot)]
    public Row Centre(Row row, Buffer<float> scratch)
    {
        var centred = new Row(scratch, 0, Count, dense: true);
        Span<float> target = centred.Values;
        ReadOnlySpan<float> values = row.Values;
        if (!row.IsDense)
        {
            target.Clear();
            ReadOnlySpan<int> indices = row.Indices;
            for (int k = 0; k < indices.Length; k++)
            {
                target[indices[k]] = values[k];
            }

            values = target;
        }

        VectorKernels.Subtract(values, _centre.Span[1..], target);
        return centred;
    }

    /// <summary>Copies the values and indices of the columns that are taken, and returns how many there are.</summary>
    [MethodImpl(Jit.Kernel)]
    private int Filter(Row row, Span<float> values, Span<int> indices)
    {
        ReadOnlySpan<float> source = row.Values;
        ReadOnlySpan<int> columns = row.Indices;
        ReadOnlySpan<ulong> taken = _taken.Span;
        int kept = 0;
        for (int k = 0; k < columns.Length; k++)
        {
            int j = columns[k];
            values[kept] = source[k];
            indices[kept] = j;
            kept += (int)(taken[j >> 6] >> j) & 1;
        }

        return kept;
    }

    [MethodImpl(Jit.Hot)]
    private Row TranslateDense(ReadOnlySpan<float> source, Row translated)
    {
        Span<float> target = translated.Values;
        ReadOnlySpan<float> centres = _centre.Span.Slice(1, Count);
        ReadOnlySpan<int> columns = Columns;
        if (Count == source.Length)
        {
            VectorKernels.Subtract(source, centres, target);
        }
        else
        {
            for (int slot = 0; slot < columns.Length; slot++)
            {
                target[slot] = source[columns[slot]] - centres[slot];
            }
        }

        target[Count..].Clear();
        return translated;
    }
}
