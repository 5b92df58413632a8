using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;
using Microsoft.ML;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Data;

/// <summary>Reads a view once, through parallel cursors where they pay. The rows end in the order of a single cursor, so that threads cannot change the model.</summary>
internal sealed class ViewReader
{
    // From a cache, starting another thread pays from about this many rows each. A wide row counts as several.
    private const int LeastRowsPerCursor = 40_000;
    private const int MostCursors = 8;

    public ViewReader(IDataView view, TrainingColumns columns, RowStore store, Workers workers)
    {
        CursorReader[] readers = ReadAll(view, columns, store, workers);
        List<Batch> batches = [];
        long seen = 0;
        long skipped = 0;
        long unlabelled = 0;
        long stored = 0;
        foreach (CursorReader reader in readers)
        {
            batches.AddRange(reader.Batches);
            skipped += reader.SkippedRows;
            unlabelled += reader.UnlabelledRows;
            stored += reader.Writer.Count;
        }

        if (readers.Length > 1)
        {
            batches = [.. batches.OrderBy(batch => batch.Id)];
        }

        foreach (Batch batch in batches)
        {
            seen += batch.RowCount;
            if (batch.Fault is { } fault)
            {
                throw new InvalidOperationException($"Row {seen} (counting from 0) {fault}.");
            }
        }

        Counts = new RowCounts(seen, skipped, unlabelled);
        Examples = readers.Length == 1 ? readers[0].Writer.Examples : Merge(batches, store.Arena.Allocate<Example>(checked((int)stored)));
        Classes = columns.ClassCount == 0 ? [] : [.. batches.SelectMany(batch => batch.Reader.Classes.GetRange(batch.FirstExample, batch.ExampleCount))];
        if (readers.Length > 1)
        {
            Array.ForEach(readers, reader => reader.Writer.FreeExamples());
        }
    }

    public Buffer<Example> Examples { get; }

    public int[] Classes { get; }

    public RowCounts Counts { get; }

    private static CursorReader[] ReadAll(IDataView view, TrainingColumns columns, RowStore store, Workers workers)
    {
        long knownRows = view.GetRowCount() ?? 0;
        long wanted;
        if (workers.Threads == 1)
        {
            wanted = 1;
        }
        else if (ViewKinds.IsCache(view))
        {
            wanted = knownRows * Math.Clamp(columns.FeatureCount / 200, 1, 3) / LeastRowsPerCursor;
        }
        else if (ViewKinds.GainsFromParallelCursors(view))
        {
            wanted = MostCursors;
        }
        else
        {
            wanted = 1;
        }

        DataViewRowCursor[] cursors = view.GetRowCursorSet(columns.All, (int)Math.Clamp(wanted, 1, Math.Min(workers.Threads, MostCursors)));
        var readers = new CursorReader[cursors.Length];
        var lastBatch = new StrongBox<long>(long.MaxValue);
        try
        {
            int expectedRows = (int)Math.Min((knownRows / Math.Max(cursors.Length, 1)) + 1024, 1 << 26);
            workers.Run(cursors.Length, i =>
            {
                try
                {
                    readers[i] = new CursorReader(cursors[i], columns, new RowWriter(store, columns.FeatureCount, i, expectedRows));
                    readers[i].Read(cursors.Length > 1, lastBatch, workers);
                }
                catch
                {
                    Volatile.Write(ref lastBatch.Value, long.MinValue);
                    throw;
                }
            });
            return readers;
        }
        catch (InvalidOperationException error) when (cursors.Length > 1 && ViewKinds.CauseOfSplitterFault(error) is { } cause)
        {
            ExceptionDispatchInfo.Throw(cause);
            throw;
        }
        finally
        {
            Array.ForEach(cursors, cursor => cursor.Dispose());
        }
    }

    private static Buffer<Example> Merge(List<Batch> batches, Buffer<Example> merged)
    {
        int filled = 0;
        foreach (Batch batch in batches)
        {
            batch.Reader.Writer.Examples.Slice(batch.FirstExample, batch.ExampleCount).CopyTo(merged.Slice(filled, batch.ExampleCount));
            filled += batch.ExampleCount;
        }

        return merged;
    }
}
