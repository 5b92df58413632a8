namespace MLNet.NesterovTrainers.Tool;

/// <summary>Works on several batches at once, while the next ones are read.</summary>
internal static class InOrder
{
    // One thread reads, and cannot feed more than a few.
    private static readonly int MostWaiting = 2 * Math.Min(Environment.ProcessorCount, 4);

    /// <summary>The result for each batch, in their order. Only a few batches are in memory at a time.</summary>
    public static IEnumerable<T> Map<T>(IEnumerable<Batch> batches, Func<Batch, T> work)
    {
        Queue<Task<T>> waiting = [];
        foreach (Batch batch in batches)
        {
            waiting.Enqueue(Task.Run(() => work(batch)));
            if (waiting.Count > MostWaiting)
            {
                yield return waiting.Dequeue().GetAwaiter().GetResult();
            }
        }

        foreach (Task<T> task in waiting)
        {
            yield return task.GetAwaiter().GetResult();
        }
    }
}
