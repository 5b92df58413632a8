using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.Interop;

/// <summary>
/// A few rows given column by column. Fitting one of ML.NET's estimators on them is the public way to set its
/// parameters.
/// </summary>
internal class SmallView : IDataView
{
    private readonly Array[] _values;
    private readonly int _rows;

    /// <param name="columns">Each has at least one value. One that is shorter than the rest repeats its last.</param>
    public SmallView(params (string Name, DataViewType Type, Array Values)[] columns)
    {
        var schema = new DataViewSchema.Builder();
        Array.ForEach(columns, column => schema.AddColumn(column.Name, column.Type));
        Schema = schema.ToSchema();
        _values = Array.ConvertAll(columns, column => column.Values);
        _rows = _values.Max(values => values.Length);
    }

    protected SmallView(DataViewSchema schema)
    {
        Schema = schema;
        _values = [];
    }

    public bool CanShuffle => false;

    public DataViewSchema Schema { get; }

    /// <summary>No rows, for estimators that need only the schema.</summary>
    public static SmallView Empty(DataViewSchema schema) => new(schema);

    /// <summary>A column of dense vectors.</summary>
    public static (string Name, DataViewType Type, Array Values) VectorColumn<T>(
        string name, PrimitiveDataViewType itemType, params T[][] rows) =>
        (name, new VectorDataViewType(itemType, rows[0].Length), Array.ConvertAll(rows, row => new VBuffer<T>(row.Length, row)));

    public static (string Name, DataViewType Type, Array Values) TextColumn(string name, string[] words) =>
        (name, TextDataViewType.Instance, Array.ConvertAll(words, word => word.AsMemory()));

    public long? GetRowCount() => _rows;

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) =>
        new Cursor(this);

    public DataViewRowCursor[] GetRowCursorSet(
        IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) =>
        [new Cursor(this)];

    private sealed class Cursor(SmallView view) : DataViewRowCursor
    {
        private long _position = -1;

        public override long Position => _position;

        public override long Batch => 0;

        public override DataViewSchema Schema => view.Schema;

        public override bool MoveNext() => ++_position < view._rows;

        public override bool IsColumnActive(DataViewSchema.Column column) => true;

        public override ValueGetter<DataViewRowId> GetIdGetter() =>
            (ref DataViewRowId id) => id = new DataViewRowId((ulong)_position, 0);

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column)
        {
            if (view._rows == 0)
            {
                return (ref TValue value) => throw new InvalidOperationException("The view has no rows.");
            }

            var values = (TValue[])view._values[column.Index];
            return (ref TValue value) => value = values[Math.Min(_position, values.Length - 1)];
        }
    }
}
