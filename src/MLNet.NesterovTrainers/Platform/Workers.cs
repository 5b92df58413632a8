using System.Runtime.ExceptionServices;

namespace MLNet.NesterovTrainers.Platform;

/// <summary>The threads and the cancellation of one fit. Callers split work by the data, never by the thread count.</summary>
internal sealed class Workers(int threads, CancellationToken cancellation, Func<bool>? isHostCancelled = null)
{
    public int Threads { get; } = threads;

    public CancellationToken Cancellation { get; } = cancellation;

    /// <summary>The rows, or other items, that one of <paramref name="parts"/> equal parts covers.</summary>
    public static (int Start, int End) Part(int part, int parts, int count) =>
        ((int)((long)count * part / parts), (int)((long)count * (part + 1) / parts));

    public Workers WithThreads(int count) => new(count, Cancellation, isHostCancelled);

    /// <summary>The same threads under another token, which must be linked to this one.</summary>
    public Workers WithCancellation(CancellationToken linked) => new(Threads, linked, isHostCancelled);

    /// <summary>Asks the MLContext as well as the token. That is too slow for the innermost loops, which ask the token alone.</summary>
    public void ThrowIfCancelled()
    {
        Cancellation.ThrowIfCancellationRequested();
        if (isHostCancelled?.Invoke() == true)
        {
            throw new OperationCanceledException("The MLContext was cancelled.");
        }
    }

    /// <summary>Runs every job and waits for them all. A job's exception reaches the caller as itself.</summary>
    public void Run(int jobs, Action<int> job)
    {
        ThrowIfCancelled();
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
