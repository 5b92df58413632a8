using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>Passes on the rows of a cursor under another schema, whose columns are in the same places.</summary>
internal class PassingCursor(DataViewRowCursor inner, DataViewSchema schema) : DataViewRowCursor
{
    public override long Position => Inner.Position;

    public override long Batch => Inner.Batch;

    public override DataViewSchema Schema => schema;

    protected DataViewRowCursor Inner { get; } = inner;

    public override bool MoveNext() => Inner.MoveNext();

    public override bool IsColumnActive(DataViewSchema.Column column) =>
        Inner.IsColumnActive(Inner.Schema[column.Index]);

    public override ValueGetter<DataViewRowId> GetIdGetter() => Inner.GetIdGetter();

    public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) =>
        Inner.GetGetter<TValue>(Inner.Schema[column.Index]);

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            Inner.Dispose();
        }

        base.Dispose(disposing);
    }
}
