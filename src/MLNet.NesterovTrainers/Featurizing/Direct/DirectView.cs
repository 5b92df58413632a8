using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>
/// The rows of FeaturizeTable for our own trainers. It computes the features straight from the inputs, where the stock
/// chain would copy each of them several times. It serves only the features and the input's own columns.
/// </summary>
internal sealed class DirectView : IDataView, IViewWrapper
{
    private readonly string _output;
    private readonly IReadOnlyList<Term> _terms;
    private readonly TermInput[] _inputs;

    private DirectView(
        IDataView input, DataViewSchema schema, string output, IReadOnlyList<Term> terms, TermInput[] inputs)
    {
        Inner = input;
        Schema = schema;
        _output = output;
        _terms = terms;
        _inputs = inputs;
    }

    public IDataView Inner { get; }

    public DataViewSchema Schema { get; }

    public bool CanShuffle => Inner.CanShuffle;

    /// <summary>Null if a column has another type than in training, and so needs the chain's conversions.</summary>
    public static DirectView? Create(IDataView input, DataViewSchema schema, string output, IReadOnlyList<Term> terms)
    {
        TermInput[] inputs = Term.InputsOf(terms);
        bool hasSameTypes = Array.TrueForAll(inputs, each => each.Type.Equals(input.Schema[each.Column].Type));
        return hasSameTypes ? new DirectView(input, schema, output, terms, inputs) : null;
    }

    public long? GetRowCount() => Inner.GetRowCount();

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) =>
        new Cursor(Inner.GetRowCursor(SourcesOf(columnsNeeded), rand), this);

    public DataViewRowCursor[] GetRowCursorSet(
        IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) =>
        [.. Inner.GetRowCursorSet(SourcesOf(columnsNeeded), n, rand).Select(cursor => new Cursor(cursor, this))];

    private DataViewSchema.Column[] SourcesOf(IEnumerable<DataViewSchema.Column> columns) =>
    [
        .. columns.SelectMany(column => column.Name == _output ? _inputs.Select(input => input.Column) : [column.Name])
            .Distinct()
            .Select(name => Inner.Schema[name]),
    ];

    private sealed class Cursor(DataViewRowCursor source, DirectView view) : PassingCursor(source, view.Schema)
    {
        public override bool IsColumnActive(DataViewSchema.Column column) =>
            Array.TrueForAll(view.SourcesOf([column]), Inner.IsColumnActive);

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column)
        {
            if (column.Name != view._output)
            {
                return Inner.GetGetter<TValue>(Inner.Schema[column.Name]);
            }

            var values = new FeatureValues(view._terms, view._inputs, new TableRow(Inner, view._inputs));
            return (ValueGetter<TValue>)(Delegate)new ValueGetter<VBuffer<float>>(values.Get);
        }
    }
}
