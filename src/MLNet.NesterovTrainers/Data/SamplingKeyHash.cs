using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Data;

/// <summary>Reads a sampling key of any scalar type as a 64-bit hash that is the same on every run.</summary>
internal static class SamplingKeyHash
{
    /// <summary>The hash of NaN, empty text and the missing key. Such a row belongs with no other.</summary>
    public const ulong Missing = 0;

    public static Func<ulong> Getter(DataViewRow row, DataViewSchema.Column column)
    {
        Func<DataViewRow, DataViewSchema.Column, Func<ulong>> typed = Getter<int>;
        return (Func<ulong>)typed.Method.GetGenericMethodDefinition().MakeGenericMethod(column.Type.RawType).Invoke(null, [row, column])!;
    }

    private static Func<ulong> Getter<T>(DataViewRow row, DataViewSchema.Column column)
        where T : struct
    {
        ValueGetter<T> getValue = row.GetGetter<T>(column);
        bool isKey = column.Type is KeyDataViewType;
        T value = default;
        return () =>
        {
            getValue(ref value);
            return isKey && value.Equals(default(T)) ? Missing : Hash(value);
        };
    }

    private static ulong Hash<T>(T value) => value switch
    {
        float.NaN or double.NaN => Missing,
        ReadOnlyMemory<char> text => HashText(text.Span),
        DateTime time => SplitMix.Mix((ulong)time.Ticks + 1),
        DateTimeOffset time => SplitMix.Mix((ulong)time.UtcTicks + 1),
        _ => HashText(Convert.ToString(value, CultureInfo.InvariantCulture)),
    };

    private static ulong HashText(ReadOnlySpan<char> text)
    {
        ulong hash = Missing;
        foreach (char letter in text)
        {
            hash = SplitMix.Mix(hash + letter + 1);
        }

        return hash;
    }
}
