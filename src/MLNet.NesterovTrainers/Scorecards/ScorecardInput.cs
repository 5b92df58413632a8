using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Tables;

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
    internal ScorecardInput(TermInput source, Cell typical)
    {
        Source = source;
        TypicalCell = typical;
    }

    /// <summary>The column's name, or "column.slot" with the slot's name. No two inputs of a card share one.</summary>
    public string Name => Source.Name;

    /// <summary>The column of the pipeline's input.</summary>
    public string ColumnName => Source.Column;

    /// <summary>The slot of a vector column, from 0; null for a scalar column.</summary>
    public int? Slot => Source.Slot;

    /// <summary>The number of slots of a vector column; null for a scalar column.</summary>
    public int? VectorSize => (Source.Type as VectorDataViewType)?.Size;

    /// <summary>
    /// The type of one value: String, Boolean, Single, Double, one of the eight integer types, DateTime,
    /// DateTimeOffset or TimeSpan.
    /// </summary>
    public Type ValueType => Source.Kind == InputKind.Text ? typeof(string) : Source.ItemType.RawType;

    /// <summary>Whether the values are ML.NET's keys. Then <see cref="ValueType"/> is an unsigned integer.</summary>
    public bool IsKey => Source.Kind == InputKind.Key;

    /// <summary>
    /// Its value in the typical row, which reasons compare with unless <see cref="Scorecard.RelativeTo"/> was called:
    /// a Double for a number or a key, and otherwise one of <see cref="ValueType"/>. Null is missing.
    /// See <see cref="Scorecard.HasTypicalRow"/>.
    /// </summary>
    public object? Typical => CellReading.ValueOf(Source, TypicalCell);

    internal TermInput Source { get; }

    internal Cell TypicalCell { get; }

    /// <summary>The name.</summary>
    public override string ToString() => Name;
}
