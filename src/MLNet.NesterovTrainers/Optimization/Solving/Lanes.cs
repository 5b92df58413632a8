using System.Numerics;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization;

/// <summary>
/// Splits a pass into parts that threads can take. The split depends on the data alone, and so does every sum.
/// </summary>
internal static class Lanes
{
    private const int Most = 16;

    // Rows that fit in one core's cache are best left there.
    private const int LeastValues = 400_000;

    // A lane has its own sums for every column, which must be cheap beside its rows.
    private const int LeastValuesPerColumn = 16;

    public static int For(RowSet rows) =>
        For(rows.ValueCount + ((long)PassCounter.RowOverhead * rows.Count), rows.Width);

    /// <summary>Runs a job on each lane's range of rows.</summary>
    public static void Run(RowSet rows, Workers workers, Action<(int Start, int End)> job) =>
        workers.Run(For(rows), lane => job(Workers.Part(lane, For(rows), rows.Count)));

    public static int For(long values, int width)
    {
        long lanes = values / Math.Max(LeastValues, (long)LeastValuesPerColumn * width);
        return 1 << BitOperations.Log2((uint)Math.Clamp(lanes, 1, Most));
    }
}
