using System.Runtime.CompilerServices;
using Microsoft.ML;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Data;

/// <summary>The rows of a view, read once into a <see cref="RowStore"/>.</summary>
internal sealed record TrainingData(RowSet Rows, ColumnMap Columns, FeatureNames Names, long SkippedRows)
{
    // Starting another thread pays from about this many rows each. A wide row counts as several.
    private const int LeastRowsPerCursor = 40_000;
    private const int MostCursors = 8;

    public static TrainingData Read(IDataView view, TrainingColumns columns, ClassWeighting weighting, RowStore store, Workers workers)
    {
        long knownRows = view.GetRowCount() ?? 0;
        long wanted = MLNetInternals.IsCache(view) ? knownRows * Math.Clamp(columns.FeatureCount / 200, 1, 3) / LeastRowsPerCursor : 1;
        DataViewRowCursor[] cursors = view.GetRowCursorSet(columns.All, (int)Math.Clamp(wanted, 1, Math.Min(workers.Threads, MostCursors)));
        var readers = new CursorReader[cursors.Length];
        try
        {
            int expectedRows = (int)Math.Min((knownRows / Math.Max(cursors.Length, 1)) + 1024, 1 << 26);
            workers.Run(cursors.Length, i =>
            {
                readers[i] = new CursorReader(cursors[i], columns, new RowWriter(store, columns.FeatureCount, i, expectedRows));
                readers[i].Read(cursors.Length > 1, workers);
            });
        }
        finally
        {
            Array.ForEach(cursors, cursor => cursor.Dispose());
        }

        Buffer<Example> examples = readers.Length == 1 ? readers[0].Writer.Examples : Merge(readers, store.Arena);
        (long seen, long skipped) = (0, 0);
        foreach (CursorReader reader in readers)
        {
            (seen, skipped) = (seen + reader.RowsSeen, skipped + reader.SkippedRows);
        }

        if (examples.Length == 0)
        {
            throw new InvalidOperationException(
                seen == 0 ? "The training data has no rows."
                : skipped == seen ? $"No valid training rows were found: all {seen} have a NaN or infinite feature or weight. Try Transforms.ReplaceMissingValues."
                : $"The total weight of the training rows is zero. At least one usable row needs a positive weight in column '{columns.Weight?.Name}'.");
        }

        ColumnMap map = ColumnMap.Compact(store, examples, columns.FeatureCount, workers.Cancellation);
        return new TrainingData(new RowSet(store, examples, map.ColumnCount, weighting), map, new FeatureNames(columns.Features), skipped);
    }

    /// <summary>The feature behind a column, for a message.</summary>
    public string NameOf(int column) => Names.Quoted(Columns.FeatureOf(column));

    /// <summary>Puts the rows in the order that a single cursor gives, so that the thread count cannot change the model.</summary>
    [MethodImpl(Jit.Hot)]
    private static Buffer<Example> Merge(CursorReader[] readers, Arena arena)
    {
        Buffer<Example> merged = arena.Allocate<Example>(readers.Sum(reader => reader.Writer.Count));
        int[] next = new int[readers.Length];
        for (int filled = 0; filled < merged.Length;)
        {
            int first = -1;
            for (int i = 0; i < readers.Length; i++)
            {
                if (next[i] < readers[i].Batches.Count && (first < 0 || readers[i].Batches[next[i]].Id < readers[first].Batches[next[first]].Id))
                {
                    first = i;
                }
            }

            CursorReader reader = readers[first];
            int start = reader.Batches[next[first]++].FirstExample;
            int end = next[first] < reader.Batches.Count ? reader.Batches[next[first]].FirstExample : reader.Writer.Count;
            reader.Writer.Examples.Span[start..end].CopyTo(merged.Span[filled..]);
            filled += end - start;
        }

        Array.ForEach(readers, reader => reader.Writer.FreeExamples());
        return merged;
    }
}
