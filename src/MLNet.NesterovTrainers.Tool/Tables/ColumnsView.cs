using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>Shows columns to ML.NET without copying them. A model without terms reads none, but needs rows.</summary>
internal sealed class ColumnsView : IDataView
{
    private readonly Column[] _columns;
    private readonly int _rows;

    public ColumnsView(Column[] columns, int rows)
    {
        _columns = columns;
        _rows = rows;
        var schema = new DataViewSchema.Builder();
        Array.ForEach(columns, column => schema.AddColumn(column.Name, column.Type, column.Annotations));
        Schema = schema.ToSchema();
    }

    public bool CanShuffle => false;

    public DataViewSchema Schema { get; }

    public long? GetRowCount() => _rows;

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) =>
        new Cursor(this);

    public DataViewRowCursor[] GetRowCursorSet(
        IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) => [new Cursor(this)];

    private sealed class Cursor(ColumnsView view) : DataViewRowCursor
    {
        private int _row = -1;

        public override long Position => _row < view._rows ? _row : -1;

        public override long Batch => 0;

        public override DataViewSchema Schema => view.Schema;

        public override bool IsColumnActive(DataViewSchema.Column column) => true;

        public override bool MoveNext() => _row < view._rows && ++_row < view._rows;

        public override ValueGetter<DataViewRowId> GetIdGetter() =>
            (ref DataViewRowId id) => id = new DataViewRowId((ulong)_row, 0);

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column)
        {
            object[] values = view._columns[column.Index].Values;
            void GetText(ref ReadOnlyMemory<char> text) => text = ((string)values[_row]).AsMemory();
            void GetVector(ref VBuffer<float> vector) => ((VBuffer<float>)values[_row]).CopyTo(ref vector);

            // ML.NET has no missing Boolean. RowScorer scores a row that has one in another way.
            void GetBoolean(ref bool flag) => flag = values[_row] is true;
            void GetPlain(ref TValue value) => value = (TValue)values[_row];

            Delegate getter = column.Type switch
            {
                TextDataViewType => new ValueGetter<ReadOnlyMemory<char>>(GetText),
                VectorDataViewType => new ValueGetter<VBuffer<float>>(GetVector),
                BooleanDataViewType => new ValueGetter<bool>(GetBoolean),
                _ => new ValueGetter<TValue>(GetPlain),
            };
            return (ValueGetter<TValue>)getter;
        }
    }
}
