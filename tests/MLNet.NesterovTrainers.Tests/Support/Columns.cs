using MLNet.NesterovTrainers.Interop;

namespace MLNet.NesterovTrainers.Tests.Support;

/// <summary>Builds small tables column by column.</summary>
internal static class Columns
{
    public static IDataView View(params (string Name, Array Values)[] columns) =>
        new SmallView([.. columns.Select(column => Typed(column.Name, column.Values))]);

    public static T[] Fill<T>(int rows, Func<int, T> valueOf) => [.. Enumerable.Range(0, rows).Select(valueOf)];

    public static string[] SlotNames(IDataView rows)
    {
        VBuffer<ReadOnlyMemory<char>> names = default;
        rows.Schema["Features"].GetSlotNames(ref names);
        return [.. names.DenseValues().Select(name => name.ToString())];
    }

    public static float[] Scores(this ITransformer model, IDataView rows) =>
        [.. model.Transform(rows).GetColumn<float>("Score")];

    public static ITransformer Reloaded(this ITransformer model, DataViewSchema schema)
    {
        using var stream = new MemoryStream();
        var ml = new MLContext(1);
        ml.Model.Save(model, schema, stream);
        return ml.Model.Load(stream, out _);
    }

    /// <summary>The rows after SaveAsBinary and LoadFromBinary, which forget how their columns were made.</summary>
    public static IDataView SavedAndLoaded(this IDataView rows, TemporaryFolder folder)
    {
        var ml = new MLContext(1);
        string path = folder.PathOf($"{Guid.NewGuid()}.idv");
        using (FileStream file = File.Create(path))
        {
            ml.Data.SaveAsBinary(rows, file);
        }

        return ml.Data.LoadFromBinary(path);
    }

    /// <summary>A column of UInt16 stands for keys without key values.</summary>
    private static (string, DataViewType, Array) Typed(string name, Array values) =>
        Type.GetTypeCode(values.GetType().GetElementType()) switch
        {
            TypeCode.String => SmallView.TextColumn(name, (string[])values),
            TypeCode.Boolean => (name, BooleanDataViewType.Instance, values),
            TypeCode.Single => (name, NumberDataViewType.Single, values),
            TypeCode.Double => (name, NumberDataViewType.Double, values),
            TypeCode.Int32 => (name, NumberDataViewType.Int32, values),
            TypeCode.Int64 => (name, NumberDataViewType.Int64, values),
            TypeCode.UInt16 =>
                (name, new KeyDataViewType(typeof(uint), 5), Array.ConvertAll((ushort[])values, key => (uint)key)),
            TypeCode.DateTime => (name, DateTimeDataViewType.Instance, values),
            _ when values is TimeSpan[] => (name, TimeSpanDataViewType.Instance, values),
            _ => (name, DateTimeOffsetDataViewType.Instance, values),
        };
}
