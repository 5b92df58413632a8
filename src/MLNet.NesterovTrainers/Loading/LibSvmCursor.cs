using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.Loading;

/// <summary>Walks the blocks of a LIBSVM file. Cursors share nothing that changes.</summary>
internal sealed class LibSvmCursor : DataViewRowCursor
{
    private readonly LibSvmFile _file;
    private readonly IEnumerator<RowBlock> _blocks;
    private readonly bool[] _active = new bool[2];
    private RowBlock? _block;
    private int _row;
    private long _position = -1;
    private bool _ended;

    public LibSvmCursor(LibSvmFile file, DataViewSchema schema, IEnumerable<DataViewSchema.Column>? columnsNeeded)
    {
        _file = file;
        Schema = schema;
        _blocks = file.Blocks.GetEnumerator();
        foreach (DataViewSchema.Column column in columnsNeeded ?? [])
        {
            _active[column.Index] = true;
        }
    }

    public override long Position => _position;

    public override long Batch => 0;

    public override DataViewSchema Schema { get; }

    private RowBlock Block => _position >= 0 ? _block! : throw new InvalidOperationException("The cursor is not on a row. Call a getter only after MoveNext has returned true.");

    public override bool IsColumnActive(DataViewSchema.Column column) => _active[column.Index];

    public override ValueGetter<DataViewRowId> GetIdGetter() => (ref DataViewRowId id) =>
    {
        _ = Block;
        id = new DataViewRowId((ulong)_position, 0);
    };

    public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column)
    {
        Delegate getter;
        if (!IsColumnActive(column))
        {
            throw new ArgumentOutOfRangeException(nameof(column), $"Column '{column.Name}' is not active. Name it when you open the cursor.");
        }
        else if (column.Index == 1)
        {
            getter = new ValueGetter<VBuffer<float>>(GetFeatures);
        }
        else if (_file.Labels.IsKey)
        {
            getter = new ValueGetter<uint>((ref uint key) => key = _file.Labels.KeyOf(Block.Labels[_row]));
        }
        else
        {
            getter = new ValueGetter<bool>((ref bool label) => label = Block.Labels[_row] == _file.Labels.Positive);
        }

        return getter as ValueGetter<TValue> ?? throw new InvalidOperationException($"Column '{column.Name}' is a {column.Type}, and cannot be read as {typeof(TValue)}.");
    }

    public override bool MoveNext()
    {
        if (_ended)
        {
            return false;
        }

        _row++;
        while (_row >= (_block?.Count ?? 0))
        {
            if (!_blocks.MoveNext())
            {
                _ended = true;
                _position = -1;
                return false;
            }

            _block = _blocks.Current;
            _row = 0;
        }

        _position++;
        return true;
    }

    protected override void Dispose(bool disposing)
    {
        _ended = true;
        _position = -1;
        _blocks.Dispose();
        base.Dispose(disposing);
    }

    private void GetFeatures(ref VBuffer<float> features)
    {
        RowBlock block = Block;
        int count = block.CountBelow(_row, _file.FeatureCount);
        VBufferEditor<float> editor = VBufferEditor.Create(ref features, _file.FeatureCount, count);
        block.Values.AsSpan(block.Starts[_row], count).CopyTo(editor.Values);
        if (count < _file.FeatureCount)
        {
            block.Indices.AsSpan(block.Starts[_row], count).CopyTo(editor.Indices);
        }

        features = editor.Commit();
    }
}
