using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.Data;

/// <summary>The names of the classes of a key column.</summary>
internal static class ClassNames
{
    /// <summary>The values of the keys, written out; or the keys themselves, from 1, if the column has none.</summary>
    public static string[] Of(DataViewSchema.Column? column, int count)
    {
        Func<DataViewSchema.Column, string[]> read = Read<int>;
        string[] names = column?.Annotations.Schema.GetColumnOrNull("KeyValues")?.Type is VectorDataViewType values
            ? (string[])read.Method.GetGenericMethodDefinition().MakeGenericMethod(values.ItemType.RawType).Invoke(null, [column])!
            : [];
        if (names.Length == count)
        {
            return names;
        }

        return [.. Enumerable.Range(1, count).Select(key => key.ToString(CultureInfo.InvariantCulture))];
    }

    private static string[] Read<T>(DataViewSchema.Column column)
    {
        VBuffer<T> values = default;
        column.GetKeyValues(ref values);
        return [.. values.DenseValues().Select(value => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "")];
    }
}
