using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.TestData;

/// <summary>A view of columns with any names and types. A text is a string, and a vector an array.</summary>
public sealed class TableOfValues : IDataView
{
    private readonly object[][] _columns;

    public TableOfValues(params (string Name, DataViewType Type, object[] Values)[] columns)
    {
        var schema = new DataViewSchema.Builder();
        schema.AddColumns(columns.Select(column => new DataViewSchema.DetachedColumn(column.Name, column.Type)));
        Schema = schema.ToSchema();
        _columns = Array.ConvertAll(columns, column => column.Values);
    }

    public DataViewSchema Schema { get; }

    public bool CanShuffle => false;

    public long? GetRowCount() => _columns[0].Length;

    public DataViewRowCursor[] GetRowCursorSet(
        IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) => [GetRowCursor(columnsNeeded)];

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) =>
        new Cursor(this);

    /// <summary>A sparse vector, unless no value is zero.</summary>
    private static VBuffer<T> ToVector<T>(T[] values)
    {
        int[] slots = [.. Enumerable.Range(0, values.Length).Where(slot => !Equals(values[slot], default(T)))];
        return new VBuffer<T>(values.Length, slots.Length, Array.ConvertAll(slots, slot => values[slot]), slots);
    }

    private static object ToMLNet(object value) => value switch
    {
        string text => text.AsMemory(),
        string[] texts => ToVector(Array.ConvertAll(texts, text => text.AsMemory())),
        float[] numbers => ToVector(numbers),
        int[] numbers => ToVector(numbers),
        bool[] flags => ToVector(flags),
        _ => value,
    };

    private sealed class Cursor(TableOfValues table) : DataViewRowCursor
    {
        private int _row = -1;

        public override long Batch => 0;

        public override long Position => _row;

        public override DataViewSchema Schema => table.Schema;

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) =>
            (ref TValue value) => value = (TValue)ToMLNet(table._columns[column.Index][_row]);

        public override ValueGetter<DataViewRowId> GetIdGetter() => (ref DataViewRowId id) => id = new((ulong)_row, 0);

        public override bool IsColumnActive(DataViewSchema.Column column) => true;

        public override bool MoveNext() => ++_row < table.GetRowCount();
    }
}
