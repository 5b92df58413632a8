using Microsoft.ML;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>The rows of FeaturizeTable, under a schema that names every slot of the features.</summary>
/// <param name="rows">The output of the stock chain, or the direct rows of a table with words.</param>
/// <param name="schema">Its schema, with the names.</param>
/// <param name="input">The rows that the table was given.</param>
/// <param name="table">What made the view.</param>
internal sealed class TableView(IDataView rows, DataViewSchema schema, IDataView input, TableTransformer table)
    : IDataView, IViewWrapper, ITrainingShortcut, ITableView
{
    public string Output => table.Output;

    public IReadOnlyList<Term> Terms => table.Terms;

    public IReadOnlyList<string> LeftOut => table.LeftOut;

    public IDataView Inner => input;

    public bool IsCostly => true;

    public bool CanShuffle => rows.CanShuffle;

    public DataViewSchema Schema => schema;

    public IDataView? Shortcut() => table.Shortcut(input, schema);

    public long? GetRowCount() => rows.GetRowCount();

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) =>
        new PassingCursor(rows.GetRowCursor(InRows(columnsNeeded), rand), schema);

    public DataViewRowCursor[] GetRowCursorSet(
        IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) =>
        [.. rows.GetRowCursorSet(InRows(columnsNeeded), n, rand).Select(cursor => new PassingCursor(cursor, schema))];

    private DataViewSchema.Column[] InRows(IEnumerable<DataViewSchema.Column>? columns) =>
        [.. (columns ?? []).Select(column => rows.Schema[column.Index])];
}
