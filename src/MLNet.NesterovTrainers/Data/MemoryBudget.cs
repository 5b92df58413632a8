namespace MLNet.NesterovTrainers.Data;

/// <summary>Bytes that the rows of one or more fits may take. Thread-safe.</summary>
internal sealed class MemoryBudget(long? limit)
{
    private long _reserved;

    /// <summary>Half of the memory that .NET may use, for all the fits of the process that have no budget of their own.</summary>
    public static MemoryBudget Shared { get; } = new(null);

    public long FreeBytes => Limit - Interlocked.Read(ref _reserved);

    private long Limit => limit ?? (GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2);

    public bool TryReserve(long bytes)
    {
        bool fits = Interlocked.Add(ref _reserved, bytes) <= Limit;
        Release(fits ? 0 : bytes);
        return fits;
    }

    public void Release(long bytes) => Interlocked.Add(ref _reserved, -bytes);
}
