using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.Loading;

/// <summary>A LIBSVM file as a view. Each cursor has a parser of its own, so cursors share nothing.</summary>
internal sealed class LibSvmDataView : IDataView
{
    private readonly LibSvmFile _file;

    public LibSvmDataView(LibSvmFile file)
    {
        _file = file;
        var annotations = new DataViewSchema.Annotations.Builder();
        annotations.AddPrimitiveValue("IgnoredValues", NumberDataViewType.Int64, file.IgnoredValues);
        var schema = new DataViewSchema.Builder();
        schema.AddColumn("Label", BooleanDataViewType.Instance);
        schema.AddColumn("Features", new VectorDataViewType(NumberDataViewType.Single, file.FeatureCount), annotations.ToAnnotations());
        Schema = schema.ToSchema();
    }

    public bool CanShuffle => false;

    public DataViewSchema Schema { get; }

    public long? GetRowCount() => _file.RowCount;

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) => new Cursor(_file, Schema);

    public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) => [GetRowCursor(columnsNeeded, rand)];

    private sealed class Cursor(LibSvmFile file, DataViewSchema schema) : DataViewRowCursor
    {
        private readonly LibSvmParser _parser = new(file.Path, file.ZeroBased);
        private long _position = -1;
        private bool _ended;

        public override long Position => _position;

        public override long Batch => 0;

        public override DataViewSchema Schema => schema;

        public override bool IsColumnActive(DataViewSchema.Column column) => true;

        public override ValueGetter<DataViewRowId> GetIdGetter() => (ref DataViewRowId id) => id = new DataViewRowId((ulong)_position, 0);

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) =>
            (column.Index == 0 ? new ValueGetter<bool>(GetLabel) : (Delegate)new ValueGetter<VBuffer<float>>(GetFeatures)) as ValueGetter<TValue>
            ?? throw new InvalidOperationException($"Column '{column.Name}' is a {column.Type}, and cannot be read as {typeof(TValue)}.");

        public override bool MoveNext()
        {
            if (_ended)
            {
                return false;
            }

            _ended = !_parser.ReadRow();
            if (_ended != (++_position == file.RowCount))
            {
                throw _parser.Error($"the file had {file.RowCount} rows when it was loaded, and has changed since. Load it again");
            }

            _position = _ended ? -1 : _position;
            return !_ended;
        }

        protected override void Dispose(bool disposing)
        {
            _ended = true;
            _parser.Dispose();
            base.Dispose(disposing);
        }

        private void GetLabel(ref bool label) => label = _parser.Label == file.PositiveLabel;

        private void GetFeatures(ref VBuffer<float> features)
        {
            int count = _parser.CountBelow(file.FeatureCount);
            VBufferEditor<float> editor = VBufferEditor.Create(ref features, file.FeatureCount, count);
            _parser.Values[..count].CopyTo(editor.Values);
            if (count < file.FeatureCount)
            {
                _parser.Indices[..count].CopyTo(editor.Indices);
            }

            features = editor.Commit();
        }
    }
}
