using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers;

/// <summary>A value that a <see cref="Scorecard"/> reads: a column of the pipeline's input, or a slot of one.</summary>
/// <remarks>
/// A text is read as it is, and is missing if it is null or empty. Every other value is read as a Double:
/// <list type="bullet">
/// <item>A number is converted, and is missing if it is NaN. An infinite number is not missing.</item>
/// <item>A Boolean is 1 or 0.</item>
/// <item>A DateTime is its Ticks, and a DateTimeOffset its UtcTicks. The default date, of 0 ticks, is missing.</item>
/// <item>A TimeSpan is its Ticks.</item>
/// <item>A key is the number that is stored for it, which counts from 1. The key 0 is missing.</item>
/// </list>
/// Null is missing, whatever the type.
/// </remarks>
public sealed class ScorecardInput
{
    internal ScorecardInput(string name, string columnName, DataViewType columnType, int? slot)
    {
        Name = name;
        ColumnName = columnName;
        ColumnType = columnType;
        Slot = slot;
    }

    /// <summary>The column's name, or "column.slot" with the slot's name. No two inputs of a card share one.</summary>
    public string Name { get; }

    /// <summary>The column of the pipeline's input.</summary>
    public string ColumnName { get; }

    /// <summary>The slot of a vector column, from 0; null for a scalar column.</summary>
    public int? Slot { get; }

    /// <summary>The number of slots of a vector column; null for a scalar column.</summary>
    public int? VectorSize => (ColumnType as VectorDataViewType)?.Size;

    /// <summary>
    /// The type of one value: String, Boolean, Single, Double, one of the eight integer types, DateTime,
    /// DateTimeOffset or TimeSpan.
    /// </summary>
    public Type ValueType => ItemType is TextDataViewType ? typeof(string) : ItemType.RawType;

    /// <summary>Whether the values are ML.NET's keys. Then <see cref="ValueType"/> is an unsigned integer.</summary>
    public bool IsKey => ItemType is KeyDataViewType;

    /// <summary>
    /// Its value in the row that reasons compare with: a Double for a number or a key, and otherwise one of
    /// <see cref="ValueType"/>. Null is missing. See <see cref="Scorecard.HasTypicalRow"/>.
    /// </summary>
    public object? Typical { get; internal init; }

    internal DataViewType ColumnType { get; }

    internal DataViewType ItemType => (ColumnType as VectorDataViewType)?.ItemType ?? ColumnType;

    /// <summary>The name.</summary>
    public override string ToString() => Name;
}
