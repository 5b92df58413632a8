using System.Collections;
using System.Diagnostics;
using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>
/// A fitted FeaturizeTable. It is saved as its chain of stock transformers, so a loaded model gives the same bits. It
/// adds a name for every slot, which stock parts cannot give to the terms of a vector, to pairs or to words.
/// </summary>
/// <remarks>
/// The chain of a text takes longer to build than the text takes to learn. So it is built only for saving or for a
/// prediction engine, and the rows of such a table are computed directly.
/// </remarks>
internal sealed class TableTransformer : ITransformer, IEnumerable<ITransformer>
{
    private readonly Lazy<TransformerChain<ITransformer>> _chain;
    private readonly DirectFeatures _direct;
    private readonly TableSchema _schema;

    /// <param name="schema">The schema of the training rows.</param>
    /// <param name="output">The column of features.</param>
    /// <param name="terms">At least one term. Words are in the order of their slots.</param>
    public TableTransformer(DataViewSchema schema, string output, IReadOnlyList<Term> terms)
    {
        Term[] others = [.. terms.Where(term => term is not WordTerm)];
        StockChain? ofOthers = others.Length > 0 ? StockChain.Build(schema, output, others) : null;
        Output = output;
        Terms = [.. ofOthers?.Terms ?? [], .. terms.OfType<WordTerm>()];
        _direct = new DirectFeatures([.. Terms]);
        _schema = new TableSchema(output, Terms);
        _chain = new(() =>
        {
            StockChain whole = others.Length == terms.Count ? ofOthers! : StockChain.Build(schema, output, terms);
            Debug.Assert(whole.Terms.SequenceEqual(Terms), "Words follow the other terms, and change no order.");
            return whole.Transformers;
        });
    }

    public string Output { get; }

    /// <summary>The term of each slot of <see cref="Output"/>.</summary>
    public IReadOnlyList<Term> Terms { get; }

    /// <inheritdoc cref="ITableView.LeftOut"/>
    public IReadOnlyList<string> LeftOut { get; init; } = [];

    public bool IsRowToRowMapper => true;

    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) => NeedsNoChain(inputSchema)
        ? _schema.AddedTo(inputSchema)
        : _schema.WithSlotNames(ChainFor(inputSchema).GetOutputSchema(inputSchema));

    public IDataView Transform(IDataView input)
    {
        if (NeedsNoChain(input.Schema))
        {
            var rows = new DirectView(input, _schema.AddedTo(input.Schema), Output, _direct);
            return new TableView(rows, rows.Schema, input, this);
        }

        IDataView stock = ChainFor(input.Schema).Aggregate(input, (view, link) => link.Transform(view));
        return new TableView(stock, _schema.WithSlotNames(stock.Schema), input, this);
    }

    /// <summary>The same rows without the chain; null if a column needs its conversions.</summary>
    public DirectView? Shortcut(IDataView input, DataViewSchema output) =>
        _direct.Fits(input.Schema) ? new DirectView(input, output, Output, _direct) : null;

    public IRowToRowMapper GetRowToRowMapper(DataViewSchema inputSchema) =>
        ((ITransformer)ChainFor(inputSchema)).GetRowToRowMapper(inputSchema);

    public void Save(ModelSaveContext ctx) => ((ICanSaveModel)_chain.Value).Save(ctx);

    public IEnumerator<ITransformer> GetEnumerator() => _chain.Value.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private bool NeedsNoChain(DataViewSchema input) => _direct.Texts.Length > 0 && _direct.Fits(input);

    private TransformerChain<ITransformer> ChainFor(DataViewSchema input)
    {
        TypeChecks.RefuseTextForNumbers(_direct.Inputs, input);
        return _chain.Value;
    }
}
