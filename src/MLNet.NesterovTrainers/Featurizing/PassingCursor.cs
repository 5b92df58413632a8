using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>Passes on the rows of a cursor under another schema, whose columns are in the same places.</summary>
internal class PassingCursor(DataViewRowCursor inner, DataViewSchema schema) : DataViewRowCursor
{
    public override long Position => inner.Position;

    public override long Batch => inner.Batch;

    public override DataViewSchema Schema => schema;

    public override bool MoveNext() => inner.MoveNext();

    public override bool IsColumnActive(DataViewSchema.Column column) => inner.IsColumnActive(inner.Schema[column.Index]);

    public override ValueGetter<DataViewRowId> GetIdGetter() => inner.GetIdGetter();

    public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) =>
        inner.GetGetter<TValue>(inner.Schema[column.Index]);

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            inner.Dispose();
        }

        base.Dispose(disposing);
    }
}
