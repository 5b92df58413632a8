using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.Data;

/// <summary>The names of the classes of a key column.</summary>
internal static class ClassNames
{
    /// <summary>
    /// The values of the keys, written out. If the column has none, the numbers that a text file has for the keys,
    /// which count from 0.
    /// </summary>
    public static string[] Of(DataViewSchema.Column? column, int count) =>
        Values(column) is { } names && names.Length == count
            ? names
            : [.. Enumerable.Range(0, count).Select(key => key.ToString(CultureInfo.InvariantCulture))];

    /// <summary>
    /// The values of the keys, written out, if the column has them and a model can hold them: none may be empty.
    /// </summary>
    public static string[]? Given(DataViewSchema.Column column) =>
        Values(column) is { } names && !names.Contains("") ? names : null;

    /// <summary>The values of the keys, written out; null if the column has none.</summary>
    public static string[]? Values(DataViewSchema.Column? column)
    {
        if (column?.Annotations.Schema.GetColumnOrNull("KeyValues")?.Type is not VectorDataViewType values)
        {
            return null;
        }

        Func<DataViewSchema.Column, string[]> read = Read<int>;
        var reader = read.Method.GetGenericMethodDefinition().MakeGenericMethod(values.ItemType.RawType);
        return (string[])reader.Invoke(null, [column])!;
    }

    private static string[] Read<T>(DataViewSchema.Column column)
    {
        VBuffer<T> values = default;
        column.GetKeyValues(ref values);
        return [.. values.DenseValues().Select(value => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "")];
    }
}
