using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Data;

namespace MLNet.NesterovTrainers.Tables;

/// <summary>
/// What users call the keys of a column: their key values, or else the numbers that a file has for them.
/// </summary>
internal sealed class KeyLabels
{
    private readonly ulong _count;
    private readonly ulong _firstNumber;
    private readonly Lazy<string[]?> _values;

    /// <param name="column">A column of keys.</param>
    /// <param name="firstNumber">What the first key is called if there are no key values. ML.NET's files say 0.</param>
    public KeyLabels(DataViewSchema.Column column, ulong firstNumber = 0)
    {
        _count = ((KeyDataViewType)column.Type).Count;
        _firstNumber = firstNumber;
        _values = new(() => ClassNames.Values(column));
        ValueType = (column.Annotations.Schema.GetColumnOrNull("KeyValues")?.Type as VectorDataViewType)?.ItemType;
    }

    /// <summary>The type of the key values; null if there are none.</summary>
    public DataViewType? ValueType { get; }

    /// <param name="key">A key that is not missing, as it is stored: from 1.</param>
    public string LabelOf(ulong key)
    {
        if (_values.Value is { } values && key <= (ulong)values.Length)
        {
            return values[key - 1];
        }

        return ValueText.Of(key - 1 + _firstNumber);
    }

    /// <summary>The key of a label. One that has none gets the missing key 0, as it does from MapValueToKey.</summary>
    public ulong KeyOf(string label)
    {
        if (_values.Value is { } values)
        {
            return (ulong)(Array.IndexOf(values, label) + 1);
        }

        bool isNumber = ulong.TryParse(label, NumberStyles.None, CultureInfo.InvariantCulture, out ulong number);
        return isNumber && number >= _firstNumber && number - _firstNumber < _count ? number - _firstNumber + 1 : 0;
    }
}
