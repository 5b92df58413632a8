using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>What the problems of one fit have in common.</summary>
internal sealed record ProblemContext(SolverSettings Settings, Workers Workers, TrainingLog Log, IProgress<TrainingProgress>? Progress, ColumnFacts Columns)
{
    // About what a solver takes for each row and column, and at most for its window.
    private const long BytesPerRow = 110;
    private const long BytesPerColumn = 200;
    private const long MostWindowBytes = 130_000_000;

    /// <summary>In an update, the n of the default penalties.</summary>
    public double? RowsSeen { get; init; }

    /// <summary>In an update, the penalty that the user is told of, from which the solver's is derived.</summary>
    public Penalty? StatedPenalty { get; init; }

    /// <summary>
    /// Runs independent jobs on parts of some rows, such as folds or classes: as many at once as the threads and the memory budget allow.
    /// With a listener they take turns, because it is promised the calling thread.
    /// </summary>
    public T[] SideBySide<T>(RowSet rows, int jobs, Func<int, ProblemContext, T> job)
    {
        long bytesPerJob = (BytesPerRow * rows.Count) + (BytesPerColumn * rows.Width) + Math.Min(MostWindowBytes, 8 * rows.ValueCount);
        int atOnce = Progress is not null ? 1 : (int)Math.Clamp(rows.Store.FreeBytes / bytesPerJob, 1, Math.Min(Workers.Threads, jobs));
        ProblemContext inner = this with { Workers = Workers.WithThreads(Workers.Threads / atOnce) };
        var results = new T[jobs];
        Workers.WithThreads(atOnce).Run(jobs, k => results[k] = job(k, inner));
        return results;
    }
}
