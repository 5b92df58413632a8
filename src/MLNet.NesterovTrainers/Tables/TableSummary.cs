using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.Tables;

/// <summary>The one pass over a table's rows. It leaves each column with its summaries.</summary>
/// <param name="Rows">The rows that were read.</param>
/// <param name="Intervals">How many pieces each number's range is cut into: the cube root of the rarer class's rows.</param>
internal sealed record TableSummary(long Rows, int Intervals)
{
    private const int FewestIntervals = 2;
    private const int MostIntervals = 16;

    public static TableSummary Read(ChainBuilder chain, TableColumn[] columns, string label, Func<bool>? isCancelled)
    {
        // The label is converted on a branch, so that the chain does not need it.
        var branch = new ChainBuilder(chain.Catalog, chain.View, label + ".Label");
        TableColumn[] labels = [];
        if (chain.View.Schema.GetColumnOrNull(label) is { } column && TableColumn.Supports(column.Type))
        {
            labels = [new TableColumn(chain.View.Schema, label, branch)];
            TableColumn.Convert(labels, branch);
        }

        TableColumn[] all = [.. columns, .. labels];
        using DataViewRowCursor cursor = branch.View.GetRowCursor(all.Select(each => branch.View.Schema[each.Source]));
        Action[] readers = Array.ConvertAll(all, each => ReaderOf(each, cursor));
        long rows = 0;
        while (cursor.MoveNext())
        {
            Array.ForEach(readers, read => read());
            if (rows++ % 4096 == 0 && isCancelled?.Invoke() == true)
            {
                throw new OperationCanceledException();
            }
        }

        int intervals = (int)Math.Round(Math.Cbrt(RarerClassRows(labels.FirstOrDefault(), rows)));
        return new TableSummary(rows, Math.Clamp(intervals, FewestIntervals, MostIntervals));
    }

    /// <summary>Of two classes, the rows of the rarer. Of more, those of the commonest. Without classes, half of all.</summary>
    private static double RarerClassRows(TableColumn? label, long rows)
    {
        double commonest = label switch
        {
            { IsNumber: false } => label.Categories.CommonestRows,
            { Numbers: [var values] } when values.IsDiscrete => values.CommonestShare * rows,
            _ => rows / 2.0,
        };
        return Math.Min(commonest, rows - commonest);
    }

    private static Action ReaderOf(TableColumn column, DataViewRowCursor cursor)
    {
        if (column.IsKey)
        {
            return ReaderOf<ulong>(column, cursor, (_, key) => column.Categories.Add(key == 0 ? default : key.ToString(CultureInfo.InvariantCulture).AsMemory()));
        }

        if (!column.IsNumber)
        {
            return ReaderOf<ReadOnlyMemory<char>>(column, cursor, (_, text) => column.Categories.Add(text));
        }

        NumberSummary[] numbers = column.Numbers = [.. Enumerable.Range(0, column.Width).Select(_ => new NumberSummary())];
        if (column.IsSingle)
        {
            return ReaderOf<float>(column, cursor, (slot, value) => numbers[slot].Add(value));
        }

        return ReaderOf<double>(column, cursor, (slot, value) => numbers[slot].Add(value));
    }

    private static Action ReaderOf<T>(TableColumn column, DataViewRowCursor cursor, Action<int, T> add)
        where T : struct
    {
        DataViewSchema.Column source = cursor.Schema[column.Source];
        var values = new T[column.Width];
        if (!column.IsVector)
        {
            ValueGetter<T> getScalar = cursor.GetGetter<T>(source);
            return () =>
            {
                getScalar(ref values[0]);
                add(0, values[0]);
            };
        }

        ValueGetter<VBuffer<T>> getVector = cursor.GetGetter<VBuffer<T>>(source);
        VBuffer<T> vector = default;
        return () =>
        {
            getVector(ref vector);
            if (vector.Length != values.Length)
            {
                throw new InvalidOperationException($"Row {cursor.Position + 1} has {vector.Length} values in column '{column.Name}', whose type says {values.Length}.");
            }

            vector.CopyTo(values);
            for (int slot = 0; slot < values.Length; slot++)
            {
                add(slot, values[slot]);
            }
        };
    }
}
