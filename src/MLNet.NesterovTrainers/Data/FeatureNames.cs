using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.Data;

/// <summary>The names of a feature column's slots, fetched when the first is wanted.</summary>
internal sealed class FeatureNames(DataViewSchema.Column column)
{
    private readonly Lazy<VBuffer<ReadOnlyMemory<char>>> _names = new(() =>
    {
        VBuffer<ReadOnlyMemory<char>> names = default;
        if (column.HasSlotNames())
        {
            column.GetSlotNames(ref names);
        }

        return names;
    });

    // A wide LIBSVM file names only the features that it has, and the others are numbered likewise.
    private int FirstNumber => _names.Value.GetIndices() is [int first, ..] && Given(first) == (first + 1).ToString(CultureInfo.InvariantCulture) ? 1 : 0;

    /// <summary>The slot's name, or its number if it has none.</summary>
    public string Of(int slot) => Given(slot) ?? (slot + FirstNumber).ToString(CultureInfo.InvariantCulture);

    /// <summary>The same for a message, where a name is in quotes.</summary>
    public string Quoted(int slot) => Given(slot) is { } name ? $"'{name}'" : Of(slot);

    private string? Given(int slot)
    {
        if (_names.Value.Length > 0 && _names.Value.GetItemOrDefault(slot) is { IsEmpty: false } name)
        {
            return name.ToString();
        }

        return null;
    }
}
