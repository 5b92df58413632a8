using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.Data;

/// <summary>The names of a feature column's slots, fetched when the first is wanted.</summary>
/// <param name="column">The column.</param>
internal sealed class FeatureNames(DataViewSchema.Column column)
{
    private readonly int _count = ((VectorDataViewType)column.Type).Size;
    private readonly Lazy<VBuffer<ReadOnlyMemory<char>>> _names = new(() =>
    {
        VBuffer<ReadOnlyMemory<char>> names = default;
        if (column.HasSlotNames())
        {
            column.GetSlotNames(ref names);
        }

        return names;
    });

    /// <summary>
    /// If the slots are named by their numbers, as a LIBSVM file's are, the number of the first: 0 or 1. A wide file
    /// names only those that it has.
    /// </summary>
    public int? FirstNumber
    {
        get
        {
            VBuffer<ReadOnlyMemory<char>> names = _names.Value;
            int slot = names.GetIndices() is [int first, ..] ? first : 0;
            bool isNumber = int.TryParse(Given(slot), NumberStyles.None, CultureInfo.InvariantCulture, out int number);
            return isNumber && number - slot is 0 or 1 ? number - slot : null;
        }
    }

    /// <summary>The slots that have names.</summary>
    public IEnumerable<(int Index, ReadOnlyMemory<char> Name)> All =>
        _names.Value.Items().Where(item => !item.Value.IsEmpty).Select(item => (item.Key, item.Value));

    /// <summary>The slot without a name that goes by a number, if there is one.</summary>
    public int? UnnamedSlot(string name)
    {
        if (!int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int number))
        {
            return null;
        }

        int slot = number - (FirstNumber ?? 0);
        return slot >= 0 && slot < _count && Given(slot) is null ? slot : null;
    }

    /// <summary>The slot's name, or its number if it has none.</summary>
    public string Of(int slot) => Given(slot) ?? (slot + (FirstNumber ?? 0)).ToString(CultureInfo.InvariantCulture);

    /// <summary>The same for a message, where a name is in quotes.</summary>
    public string Quoted(int slot) => Given(slot) is { } name ? $"'{name}'" : Of(slot);

    /// <summary>The slot's name; null if it has none.</summary>
    public string? Given(int slot)
    {
        if (_names.Value.Length > 0 && _names.Value.GetItemOrDefault(slot) is { IsEmpty: false } name)
        {
            return name.ToString();
        }

        return null;
    }
}
