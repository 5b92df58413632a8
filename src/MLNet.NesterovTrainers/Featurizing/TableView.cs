using Microsoft.ML;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>The rows of FeaturizeTable's stock chain, under a schema that names every slot of the features.</summary>
/// <param name="stock">The output of the chain.</param>
/// <param name="schema">Its schema, with the names.</param>
/// <param name="input">The input of the chain.</param>
/// <param name="table">What made the view.</param>
internal sealed class TableView(IDataView stock, DataViewSchema schema, IDataView input, TableTransformer table)
    : IDataView, IViewWrapper, ITrainingShortcut, ITableView
{
    public string Output => table.Output;

    public IReadOnlyList<Term> Terms => table.Terms;

    public IReadOnlyList<string> LeftOut => table.LeftOut;

    public IDataView Inner => stock;

    public bool CanShuffle => stock.CanShuffle;

    public DataViewSchema Schema => schema;

    public IDataView? Shortcut() => DirectView.Create(input, schema, Output, Terms);

    public long? GetRowCount() => stock.GetRowCount();

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) =>
        new PassingCursor(stock.GetRowCursor(InStock(columnsNeeded), rand), schema);

    public DataViewRowCursor[] GetRowCursorSet(
        IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) =>
        [.. stock.GetRowCursorSet(InStock(columnsNeeded), n, rand).Select(cursor => new PassingCursor(cursor, schema))];

    private DataViewSchema.Column[] InStock(IEnumerable<DataViewSchema.Column>? columns) =>
        [.. (columns ?? []).Select(column => stock.Schema[column.Index])];
}
