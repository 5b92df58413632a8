using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.TestData;

public readonly record struct LabelledRow(bool Label, VBuffer<float> Features, float Weight = 1);

/// <summary>A view that asks a function for each row. It has the columns Label, Features and Weight, no row count, and no shuffling.</summary>
public sealed class RowsView(int width, long count, Func<long, LabelledRow> rowAt) : IDataView
{
    private int _cursorsOpened;
    private int _cursorsClosed;

    public bool CanShuffle => false;

    public DataViewSchema Schema { get; } = MakeSchema(width);

    public int CursorsOpened => _cursorsOpened;

    public int CursorsClosed => _cursorsClosed;

    public long? GetRowCount() => null;

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null)
    {
        Interlocked.Increment(ref _cursorsOpened);
        return new Cursor(this, count, rowAt);
    }

    public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) => [GetRowCursor(columnsNeeded)];

    private static DataViewSchema MakeSchema(int width)
    {
        var builder = new DataViewSchema.Builder();
        builder.AddColumn("Label", BooleanDataViewType.Instance);
        builder.AddColumn("Features", new VectorDataViewType(NumberDataViewType.Single, width));
        builder.AddColumn("Weight", NumberDataViewType.Single);
        return builder.ToSchema();
    }

    private sealed class Cursor(RowsView view, long count, Func<long, LabelledRow> rowAt) : DataViewRowCursor
    {
        private long _position = -1;
        private LabelledRow _row;

        public override long Position => _position;

        public override long Batch => 0;

        public override DataViewSchema Schema => view.Schema;

        public override bool IsColumnActive(DataViewSchema.Column column) => true;

        public override ValueGetter<DataViewRowId> GetIdGetter() => (ref DataViewRowId id) => id = new DataViewRowId((ulong)_position, 0);

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) => (ValueGetter<TValue>)(column.Index switch
        {
            0 => (Delegate)new ValueGetter<bool>((ref bool label) => label = _row.Label),
            1 => new ValueGetter<VBuffer<float>>((ref VBuffer<float> features) => _row.Features.CopyTo(ref features)),
            _ => new ValueGetter<float>((ref float weight) => weight = _row.Weight),
        });

        public override bool MoveNext()
        {
            if (_position + 1 >= count)
            {
                return false;
            }

            _row = rowAt(++_position);
            return true;
        }

        protected override void Dispose(bool disposing)
        {
            Interlocked.Increment(ref view._cursorsClosed);
            base.Dispose(disposing);
        }
    }
}
