using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.Data;

/// <summary>A few sparse rows with a Label and Features, for warming up.</summary>
internal sealed class MadeUpRows : IDataView
{
    public const int Width = 32;

    private const int Count = 16;

    public MadeUpRows()
    {
        var schema = new DataViewSchema.Builder();
        schema.AddColumn("Label", BooleanDataViewType.Instance);
        schema.AddColumn("Features", new VectorDataViewType(NumberDataViewType.Single, Width));
        Schema = schema.ToSchema();
    }

    public bool CanShuffle => false;

    public DataViewSchema Schema { get; }

    public long? GetRowCount() => Count;

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) => new Cursor(Schema);

    public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) => [new Cursor(Schema)];

    private sealed class Cursor(DataViewSchema schema) : DataViewRowCursor
    {
        private int _row = -1;

        public override long Position => _row;

        public override long Batch => 0;

        public override DataViewSchema Schema => schema;

        public override bool IsColumnActive(DataViewSchema.Column column) => true;

        public override ValueGetter<DataViewRowId> GetIdGetter() => (ref DataViewRowId id) => id = new DataViewRowId((ulong)_row, 0);

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) => (ValueGetter<TValue>)(column.Index == 0
            ? (Delegate)new ValueGetter<bool>((ref bool label) => label = _row % 2 == 0)
            : new ValueGetter<VBuffer<float>>((ref VBuffer<float> features) => features = new VBuffer<float>(Width, 1, new[] { 1f + (_row % 3) }, new[] { _row % 6 })));

        public override bool MoveNext() => ++_row < Count;
    }
}
