using System.Collections;
using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>
/// A fitted FeaturizeTable. It scores and is saved as its chain of stock transformers, so a loaded model gives the same
/// bits. It adds a name for every slot, which stock parts cannot give to the terms of a vector or to pairs.
/// </summary>
internal sealed class TableTransformer : ITransformer, IEnumerable<ITransformer>
{
    private readonly TransformerChain<ITransformer> _chain;
    private readonly TermInput[] _inputs;
    private readonly Lazy<string[]> _slotNames;

    /// <inheritdoc cref="StockChain.Build"/>
    public TableTransformer(DataViewSchema schema, string output, IReadOnlyList<Term> terms)
    {
        (_chain, Terms) = StockChain.Build(schema, output, terms);
        Output = output;
        _inputs = Term.InputsOf(terms);
        _slotNames = new(() => StockChain.UniqueNames(Terms));
    }

    public string Output { get; }

    /// <summary>The term of each slot of <see cref="Output"/>.</summary>
    public IReadOnlyList<Term> Terms { get; }

    /// <inheritdoc cref="ITableView.LeftOut"/>
    public IReadOnlyList<string> LeftOut { get; init; } = [];

    public bool IsRowToRowMapper => true;

    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) =>
        WithSlotNames(_chain.GetOutputSchema(Checked(inputSchema)));

    public IDataView Transform(IDataView input)
    {
        Checked(input.Schema);
        IDataView stock = input;
        foreach (ITransformer link in _chain)
        {
            stock = link.Transform(stock);
        }

        return new TableView(stock, WithSlotNames(stock.Schema), input, this);
    }

    public IRowToRowMapper GetRowToRowMapper(DataViewSchema inputSchema) =>
        ((ITransformer)_chain).GetRowToRowMapper(Checked(inputSchema));

    public void Save(ModelSaveContext ctx) => ((ICanSaveModel)_chain).Save(ctx);

    public IEnumerator<ITransformer> GetEnumerator() => _chain.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private DataViewSchema Checked(DataViewSchema input)
    {
        TypeChecks.RefuseTextForNumbers(_inputs, input);
        return input;
    }

    private DataViewSchema WithSlotNames(DataViewSchema schema)
    {
        int features = schema[Output].Index;
        var named = new DataViewSchema.Builder();
        foreach (DataViewSchema.Column column in schema)
        {
            named.AddColumn(
                column.Name,
                column.Type,
                column.Index == features ? WithSlotNames(column.Annotations) : column.Annotations);
        }

        return named.ToSchema();
    }

    private DataViewSchema.Annotations WithSlotNames(DataViewSchema.Annotations annotations)
    {
        void GetNames(ref VBuffer<ReadOnlyMemory<char>> names) =>
            names = new VBuffer<ReadOnlyMemory<char>>(
                Terms.Count, Array.ConvertAll(_slotNames.Value, name => name.AsMemory()));

        var named = new DataViewSchema.Annotations.Builder();
        named.Add(annotations, kind => kind != "SlotNames");
        named.Add<VBuffer<ReadOnlyMemory<char>>>(
            "SlotNames", new VectorDataViewType(TextDataViewType.Instance, Terms.Count), GetNames);
        return named.ToAnnotations();
    }
}
