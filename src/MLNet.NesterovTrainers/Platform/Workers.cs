using System.Runtime.ExceptionServices;

namespace MLNet.NesterovTrainers.Platform;

/// <summary>The threads and the cancellation of one fit. Callers split work by the data, never by the thread count.</summary>
internal sealed class Workers(int threads, CancellationToken cancellation)
{
    public int Threads { get; } = threads;

    public CancellationToken Cancellation { get; } = cancellation;

    /// <summary>The rows, or other items, that one of <paramref name="parts"/> equal parts covers.</summary>
    public static (int Start, int End) Part(int part, int parts, int count) =>
        ((int)((long)count * part / parts), (int)((long)count * (part + 1) / parts));

    /// <summary>Runs every job and waits for them all. A job's exception reaches the caller as itself.</summary>
    public void Run(int jobs, Action<int> job)
    {
        if (Threads == 1 || jobs == 1)
        {
            for (int i = 0; i < jobs; i++)
            {
                job(i);
            }

            return;
        }

        try
        {
            // The default scheduler, because the caller's may be single-threaded.
            Parallel.For(0, jobs, new ParallelOptions { MaxDegreeOfParallelism = Threads, TaskScheduler = TaskScheduler.Default }, job);
        }
        catch (AggregateException errors)
        {
            ExceptionDispatchInfo.Throw(errors.InnerExceptions[0]);
        }
    }
}
