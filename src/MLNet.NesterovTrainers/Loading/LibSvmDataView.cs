using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.Loading;

/// <summary>A LIBSVM file as a view.</summary>
internal sealed class LibSvmDataView : IDataView
{
    private readonly LibSvmFile _file;

    public LibSvmDataView(LibSvmFile file)
    {
        _file = file;
        var schema = new DataViewSchema.Builder();
        if (file.Labels.IsKey)
        {
            AddKeyLabel(schema, file.Labels.Classes);
        }
        else
        {
            schema.AddColumn("Label", BooleanDataViewType.Instance, file.Labels.Annotations());
        }

        var annotations = new DataViewSchema.Annotations.Builder();
        annotations.AddPrimitiveValue("IgnoredValues", NumberDataViewType.Int64, file.IgnoredValues);
        annotations.Add<VBuffer<ReadOnlyMemory<char>>>("SlotNames", new VectorDataViewType(TextDataViewType.Instance, file.FeatureCount), file.Slots.Get);
        schema.AddColumn("Features", new VectorDataViewType(NumberDataViewType.Single, file.FeatureCount), annotations.ToAnnotations());
        Schema = schema.ToSchema();
    }

    public bool CanShuffle => false;

    public DataViewSchema Schema { get; }

    public long? GetRowCount() => _file.RowCount;

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) => new LibSvmCursor(_file, Schema, columnsNeeded);

    public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) => [GetRowCursor(columnsNeeded, rand)];

    private static void AddKeyLabel(DataViewSchema.Builder schema, float[] classes)
    {
        var annotations = new DataViewSchema.Annotations.Builder();
        annotations.Add(
            "KeyValues", new VectorDataViewType(NumberDataViewType.Single, classes.Length), (ref VBuffer<float> values) => new VBuffer<float>(classes.Length, classes).CopyTo(ref values));
        schema.AddColumn("Label", new KeyDataViewType(typeof(uint), classes.Length), annotations.ToAnnotations());
    }
}
