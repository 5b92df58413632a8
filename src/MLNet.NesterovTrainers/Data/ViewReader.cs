using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;
using Microsoft.ML;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Data;

/// <summary>
/// Reads a view once, through parallel cursors where they pay. The rows end in the order of a single cursor, so that
/// threads cannot change the model.
/// </summary>
internal sealed class ViewReader
{
    // From a cache, starting another thread pays from about this many rows each. A wide row counts as several.
    private const int LeastRowsPerCursor = 40_000;
    private const int MostCursors = 8;

    public ViewReader(IDataView view, TrainingColumns columns, RowStore store, Workers workers)
    {
        view = (view as ITrainingShortcut)?.Shortcut() ?? view;
        CursorReader[] readers = ReadAll(view, columns, store, workers);
        Batch[] batches = [.. readers.SelectMany(reader => reader.Batches).OrderBy(batch => batch.Id)];
        long seen = 0;
        foreach (Batch batch in batches)
        {
            seen += batch.RowCount;
            if (batch.Fault is { } fault)
            {
                throw new InvalidOperationException($"Row {seen} (counting from 0) {fault}.");
            }
        }

        int stored = readers.Sum(reader => reader.Writer.Count);
        Counts = new RowCounts(
            seen,
            readers.Sum(reader => reader.SkippedRows),
            readers.Sum(reader => reader.UnlabelledRows),
            WorstFeature(readers));
        Examples = readers.Length == 1
            ? readers[0].Writer.Examples
            : Merge(batches, store.Arena.Allocate<Example>(stored));
        Classes = columns.ClassCount == 0 ? [] : InOrder(batches, reader => reader.Classes);
        SamplingKeys = columns.SamplingKey is null ? [] : InOrder(batches, reader => reader.SamplingKeys);
        if (readers.Length > 1)
        {
            Array.ForEach(readers, reader => reader.Writer.FreeExamples());
        }
    }

    public Buffer<Example> Examples { get; }

    public int[] Classes { get; }

    public ulong[] SamplingKeys { get; }

    public RowCounts Counts { get; }

    /// <summary>Joins what the cursors have kept for each stored row.</summary>
    private static T[] InOrder<T>(Batch[] batches, Func<CursorReader, List<T>> valuesOf) =>
        [.. batches.SelectMany(batch => valuesOf(batch.Reader).GetRange(batch.FirstExample, batch.ExampleCount))];

    private static (int Feature, long Rows)? WorstFeature(CursorReader[] readers)
    {
        if (Array.TrueForAll(readers, reader => reader.NotFiniteByFeature.Count == 0))
        {
            return null;
        }

        return readers.SelectMany(reader => reader.NotFiniteByFeature)
            .GroupBy(
                entry => entry.Key, (feature, entries) => (Feature: feature, Rows: entries.Sum(entry => entry.Value)))
            .MaxBy(total => (total.Rows, -total.Feature));
    }

    private static long CursorsWanted(IDataView view, TrainingColumns columns, long knownRows)
    {
        if (ViewKinds.IsCache((view as IViewWrapper)?.Inner ?? view))
        {
            return knownRows * Math.Clamp(columns.FeatureCount / 200, 1, 3) / LeastRowsPerCursor;
        }

        return ViewKinds.GainsFromParallelCursors(view) ? MostCursors : 1;
    }

    /// <summary>
    /// Closing one of several cursors early makes ML.NET's splitter fail, and the others then throw that. It must not
    /// hide why reading stopped.
    /// </summary>
    private static void Close(DataViewRowCursor cursor)
    {
        try
        {
            cursor.Dispose();
        }
        catch (InvalidOperationException error) when (ViewKinds.CauseOfSplitterFault(error) is not null)
        {
        }
    }

    private static CursorReader[] ReadAll(IDataView view, TrainingColumns columns, RowStore store, Workers workers)
    {
        long knownRows = view.GetRowCount() ?? 0;
        long wanted = workers.Threads == 1 ? 1 : CursorsWanted(view, columns, knownRows);
        DataViewRowCursor[] cursors =
            view.GetRowCursorSet(columns.All, (int)Math.Clamp(wanted, 1, Math.Min(workers.Threads, MostCursors)));
        var readers = new CursorReader[cursors.Length];
        var lastBatch = new StrongBox<long>(long.MaxValue);
        try
        {
            int expectedRows = (int)Math.Min((knownRows / Math.Max(cursors.Length, 1)) + 1024, 1 << 26);
            workers.Run(cursors.Length, i =>
            {
                try
                {
                    readers[i] = new CursorReader(
                        cursors[i], columns, new RowWriter(store, columns.FeatureCount, i, expectedRows));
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
        catch (InvalidOperationException error) when (ViewKinds.CauseOfSplitterFault(error) is { } cause)
        {
            // The source has failed while it read ahead. One cursor would have stopped at a faulty row before that.
            var batchesRead = readers.SelectMany(reader => reader?.Batches ?? []);
            if (batchesRead.FirstOrDefault(batch => batch.Fault is not null) is { } faulty)
            {
                throw new InvalidOperationException($"A row {faulty.Fault}.", cause);
            }

            ExceptionDispatchInfo.Throw(cause);
            throw;
        }
        finally
        {
            Array.ForEach(cursors, Close);
        }
    }

    private static Buffer<Example> Merge(Batch[] batches, Buffer<Example> merged)
    {
        int filled = 0;
        foreach (Batch batch in batches)
        {
            batch.Reader.Writer.Examples.Slice(batch.FirstExample, batch.ExampleCount)
                .CopyTo(merged.Slice(filled, batch.ExampleCount));
            filled += batch.ExampleCount;
        }

        return merged;
    }
}
