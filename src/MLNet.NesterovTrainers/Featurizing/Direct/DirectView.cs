using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Interop;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>
/// The rows of FeaturizeTable, with the features computed straight from the inputs. The stock chain would copy each
/// input several times.
/// </summary>
internal sealed class DirectView : IDataView, IViewWrapper
{
    private readonly DirectFeatures _features;
    private readonly int _output;

    // For each column of the schema, the one of the input that it passes on; null for the two that are made.
    private readonly DataViewSchema.Column?[] _passed;

    /// <param name="input">Rows whose schema the features fit.</param>
    /// <param name="schema">The input's columns, the features and their description.</param>
    /// <param name="output">The column of features.</param>
    /// <param name="features">What computes them.</param>
    public DirectView(IDataView input, DataViewSchema schema, string output, DirectFeatures features)
    {
        Inner = input;
        Schema = schema;
        _features = features;
        _output = schema[output].Index;
        _passed = new DataViewSchema.Column?[schema.Count];

        // Columns of one name keep their order, and one that is made is the last of its name.
        ILookup<string, DataViewSchema.Column> columns = schema.ToLookup(column => column.Name);
        foreach (IGrouping<string, DataViewSchema.Column> ofName in input.Schema.GroupBy(column => column.Name))
        {
            foreach ((DataViewSchema.Column source, DataViewSchema.Column passed) in ofName.Zip(columns[ofName.Key]))
            {
                _passed[passed.Index] = source;
            }
        }
    }

    public IDataView Inner { get; }

    public bool IsCostly => _features.Texts.Length > 0;

    public DataViewSchema Schema { get; }

    public bool CanShuffle => Inner.CanShuffle;

    public long? GetRowCount() => Inner.GetRowCount();

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) =>
        new Cursor(Inner.GetRowCursor(SourcesOf(columnsNeeded), rand), this);

    public DataViewRowCursor[] GetRowCursorSet(
        IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) =>
        [.. Inner.GetRowCursorSet(SourcesOf(columnsNeeded), n, rand).Select(cursor => new Cursor(cursor, this))];

    private DataViewSchema.Column[] SourcesOf(IEnumerable<DataViewSchema.Column> columns)
    {
        IEnumerable<DataViewSchema.Column> Of(DataViewSchema.Column column) => _passed[column.Index] switch
        {
            { } source => [source],
            null when column.Index == _output => _features.Inputs.Select(input => Inner.Schema[input.Column]),
            null => [],
        };

        return [.. columns.SelectMany(Of).DistinctBy(column => column.Index)];
    }

    private sealed class Cursor(DataViewRowCursor source, DirectView view) : PassingCursor(source, view.Schema)
    {
        public override bool IsColumnActive(DataViewSchema.Column column) =>
            Array.TrueForAll(view.SourcesOf([column]), Inner.IsColumnActive);

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column)
        {
            if (view._passed[column.Index] is { } passed)
            {
                return Inner.GetGetter<TValue>(passed);
            }

            // Only the annotations of the description matter. Its one key is always missing.
            Delegate getter = column.Index == view._output
                ? view._features.GetterOn(Inner)
                : new ValueGetter<VBuffer<uint>>((ref VBuffer<uint> keys) => keys = new VBuffer<uint>(1, [0]));
            return getter as ValueGetter<TValue>
                ?? throw new InvalidOperationException($"Column '{column.Name}' is a {column.Type}, not a {typeof(TValue)}.");
        }
    }
}
