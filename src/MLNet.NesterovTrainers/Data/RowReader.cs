using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Data;

/// <summary>
/// Gives one thread the values of rows, wherever they are stored. A row from the spill file is valid until the next call.
/// It reads the rest of a page once it sees that rows are wanted in order, and single rows otherwise.
/// </summary>
internal sealed class RowReader(RowStore store) : IDisposable
{
    private const int NearCells = 2048;

    private readonly Arena _arena = new();

    // Writers' pages interleave in row order, so each writer has a window of its own.
    private Window[] _windows = [];

    [MethodImpl(Jit.Inline)]
    public Row Load(Row row) => row.IsSpilled ? LoadSpilled(row) : row;

    public void Dispose() => _arena.Dispose();

    [MethodImpl(Jit.Kernel)]
    private Row LoadSpilled(Row row)
    {
        SpilledPage page = store.GetPage(row.SpilledPage);
        if (page.Writer >= _windows.Length)
        {
            Array.Resize(ref _windows, page.Writer + 1);
        }

        ref Window window = ref _windows[page.Writer];
        long position = page.Position + row.SpilledStart;
        if (position < window.Start || position + row.Cells > window.End)
        {
            bool inOrder = position >= window.End && position - window.End <= NearCells;
            int cells = inOrder ? page.Cells - row.SpilledStart : row.Cells;

            if (window.Cells.Length < cells)
            {
                window.Cells = _arena.Resize(window.Cells, Math.Max(cells, RowWriter.PageCells));
            }

            store.Read(position, window.Cells.Span[..cells]);
            window.Start = position;
            window.End = position + cells;
        }

        Row loaded = row.At(window.Cells, (int)(position - window.Start));
        if (store.Renumbering is null)
        {
            return loaded;
        }

        if (window.Renumbered.Length < row.Cells)
        {
            window.Renumbered = _arena.Resize(window.Renumbered, 2 * row.Cells);
        }

        loaded = loaded.CopyTo(window.Renumbered, 0);
        store.Renumbering.ReplaceByRanks(loaded.Indices);
        return loaded;
    }

    private struct Window
    {
        public Buffer<float> Cells;
        public Buffer<float> Renumbered;
        public long Start;
        public long End;
    }
}
