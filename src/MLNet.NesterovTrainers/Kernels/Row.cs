using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Kernels;

/// <summary>
/// One row of features in unmanaged memory. A dense row is its values. A sparse row is its values followed by
/// as many column indices. Kernels trust those indices: whoever writes a row checks them.
/// </summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal readonly unsafe struct Row
{
    private const int MostPrefetchedCells = 1024;
    private const int ShortRowBytes = 768;

    private readonly long _address;

    // The count of a sparse row, or the complement of the count of a dense one.
    private readonly int _shape;

    [MethodImpl(Jit.Inline)]
    public Row(Buffer<float> storage, int start, int count, bool dense)
        : this((long)storage.Slice(start, dense ? count : 2 * count).Pointer, dense ? ~count : count)
    {
    }

    private Row(long address, int shape)
    {
        _address = address;
        _shape = shape;
    }

    public bool IsDense => _shape < 0;

    public int Count
    {
        [MethodImpl(Jit.Inline)]
        get => _shape ^ (_shape >> 31);
    }

    /// <summary>The size in four-byte cells.</summary>
    public int Cells
    {
        [MethodImpl(Jit.Inline)]
        get => _shape < 0 ? ~_shape : 2 * _shape;
    }

    /// <summary>Whether this stands for a row on disk, in which case it has a place but no values.</summary>
    public bool IsSpilled => _address < 0;

    public int SpilledPage => (int)(~_address >> 32);

    public int SpilledStart => (int)~_address;

    public float* ValuePointer => (float*)_address;

    public Span<float> Values
    {
        [MethodImpl(Jit.Inline)]
        get => MemoryMarshal.CreateSpan(ref *ValuePointer, Count);
    }

    /// <summary>The column of each value; empty for a dense row.</summary>
    public Span<int> Indices
    {
        [MethodImpl(Jit.Inline)]
        get => MemoryMarshal.CreateSpan(ref *(int*)(ValuePointer + Count), _shape & ~(_shape >> 31));
    }

    public float ValueAt(int column)
    {
        int at = IsDense ? column : Indices.BinarySearch(column);
        return at < 0 ? 0 : Values[at];
    }

    /// <summary>A row of this shape at a place in the spill file.</summary>
    public Row Spilled(int page, int start) => new(~(((long)page << 32) | (uint)start), _shape);

    /// <summary>A row of this shape at a place in memory.</summary>
    [MethodImpl(Jit.Inline)]
    public Row At(Buffer<float> storage, int start) => new((long)storage.Slice(start, Cells).Pointer, _shape);

    [MethodImpl(Jit.Inline)]
    public Row CopyTo(Buffer<float> storage, int start)
    {
        MemoryMarshal.CreateSpan(ref *ValuePointer, Cells).CopyTo(storage.Slice(start, Cells).Span);
        return At(storage, start);
    }

    /// <summary>Asks for the start of a row in memory to be brought into the cache.</summary>
    [MethodImpl(Jit.Inline)]
    public void Prefetch()
    {
        if (Sse.IsSupported && !IsSpilled)
        {
            // A short row takes a fixed number of prefetches, which spares it a mispredicted loop.
            byte* start = (byte*)_address;
            int bytes = 4 * Math.Min(Cells, MostPrefetchedCells);
            Sse.Prefetch0(start);
            Sse.Prefetch0(start + (bytes >> 2));
            Sse.Prefetch0(start + (bytes >> 1));
            Sse.Prefetch0(start + bytes - (bytes >> 2));
            Sse.Prefetch0(start + bytes);
            for (int offset = 64; bytes > ShortRowBytes && offset < bytes; offset += 64)
            {
                Sse.Prefetch0(start + offset);
            }
        }
    }
}
