using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Data;

/// <summary>Where a page of rows lies in the spill file, and which writer filled it.</summary>
internal readonly record struct SpilledPage(long Position, int Cells, int Writer);

/// <summary>The storage of one fit's rows: memory up to the budget, and a temporary file past it. Thread-safe.</summary>
internal sealed class RowStore(MemoryBudget budget, string directory) : IDisposable
{
    private readonly List<SpilledPage> _pages = [];
    private long _reservedBytes;
    private SpillFile? _file;

    public Arena Arena { get; } = new();

    /// <summary>What the rows have left of the budget.</summary>
    public long FreeBytes => budget.FreeBytes;

    public long SpilledBytes { get; private set; }

    /// <summary>The features that have a column, to renumber spilled rows as they come back; null if all do.</summary>
    public SlotSet? Renumbering { get; set; }

    /// <summary>Allocates cells for rows, unless that would pass the budget.</summary>
    public bool TryAllocate(int cells, out Buffer<float> memory)
    {
        long bytes = (long)cells * sizeof(float);
        bool fits = budget.TryReserve(bytes);
        Interlocked.Add(ref _reservedBytes, fits ? bytes : 0);
        memory = fits ? Arena.Allocate<float>(cells) : default;
        return fits;
    }

    /// <summary>Gives a number to a page that is about to be filled.</summary>
    public int ReservePage()
    {
        lock (_pages)
        {
            _file ??= SpillFile.Create(directory);
            _pages.Add(default);
            return _pages.Count - 1;
        }
    }

    public void WritePage(int page, ReadOnlySpan<float> cells, int writer)
    {
        long position = _file!.Append(cells);
        lock (_pages)
        {
            _pages[page] = new SpilledPage(position, cells.Length, writer);
            SpilledBytes += (long)cells.Length * sizeof(float);
        }
    }

    /// <summary>Looks up a page. Only for use once all writers have finished.</summary>
    public SpilledPage GetPage(int page) => _pages[page];

    public void Read(long position, Span<float> cells) => _file!.Read(position, cells);

    public void Dispose()
    {
        _file?.Dispose();
        Arena.Dispose();
        budget.Release(Interlocked.Exchange(ref _reservedBytes, 0));
    }
}
