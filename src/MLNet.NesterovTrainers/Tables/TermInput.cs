using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Interop;

namespace MLNet.NesterovTrainers.Tables;

/// <summary>What the values of an input stand for. The first three are quantities, and the rest categories.</summary>
internal enum InputKind
{
    Number,
    Date,
    Duration,
    Text,
    Boolean,
    Key,
}

/// <summary>What terms are made from: a scalar column, or one slot of a vector. Its terms share one instance.</summary>
/// <param name="column">The name of the column.</param>
/// <param name="type">The type of the whole column, as it was in training.</param>
internal sealed class TermInput(string column, DataViewType type)
{
    public string Column { get; } = column;

    public DataViewType Type { get; } = type;

    public DataViewType ItemType { get; } = type.ItemType();

    public InputKind Kind { get; } = KindOf(type);

    /// <summary>The slot of a vector, from 0; null for a scalar.</summary>
    public int? Slot { get; init; }

    /// <summary>What users call it: the column, or "column.slot" with the slot's own name.</summary>
    public string Name { get; init; } = column;

    /// <summary>
    /// The median of a quantity, which a ramp takes a missing value to be; or the commonest category.
    /// Null if the model stores none, as for a category of a model that was saved by 0.3.0.
    /// </summary>
    public Cell? Typical { get; init; }

    /// <summary>What users call the values of a key. Null for other kinds, and if the column is not at hand.</summary>
    public KeyLabels? Keys { get; init; }

    /// <summary>
    /// Whether <see cref="Column"/>, <see cref="Slot"/> and <see cref="Type"/> are guesses. 0.3.0 stored only
    /// <see cref="Name"/>, which may fit no column of a schema, or several.
    /// </summary>
    public bool IsGuessed { get; init; }

    public bool IsQuantity => Kind is InputKind.Number or InputKind.Date or InputKind.Duration;

    /// <summary>Whether its features are computed in Single. All other quantities are computed in Double.</summary>
    public bool IsSingle => ItemType == NumberDataViewType.Single;

    /// <summary>Tells inputs apart by what they read. Two tables of one column each have an instance for it.</summary>
    public (string Column, int? Slot, InputKind Kind) Identity => (Column, Slot, Kind);

    /// <summary>The inputs of a column: one, or one for each slot of a vector.</summary>
    public static TermInput[] AllOf(DataViewSchema.Column column) =>
        [.. Enumerable.Range(0, column.Type.SlotCount()).Select(BySlot(column))];

    /// <summary>Makes the input of any slot of a column. A scalar has only the slot 0.</summary>
    public static Func<int, TermInput> BySlot(DataViewSchema.Column column)
    {
        if (column.Type is not VectorDataViewType)
        {
            KeyLabels? keys = column.Type is KeyDataViewType ? new KeyLabels(column) : null;
            return _ => new TermInput(column.Name, column.Type) { Keys = keys };
        }

        var names = new FeatureNames(column);
        return slot => new TermInput(column.Name, column.Type) { Slot = slot, Name = $"{column.Name}.{names.Of(slot)}" };
    }

    /// <summary>A vector of Booleans counts as numbers, because vectors of categories are not supported.</summary>
    public static InputKind KindOf(DataViewType type) => type switch
    {
        VectorDataViewType { ItemType: BooleanDataViewType } => InputKind.Number,
        VectorDataViewType vector => KindOf(vector.ItemType),
        DateTimeDataViewType or DateTimeOffsetDataViewType => InputKind.Date,
        TimeSpanDataViewType => InputKind.Duration,
        TextDataViewType => InputKind.Text,
        BooleanDataViewType => InputKind.Boolean,
        KeyDataViewType => InputKind.Key,
        _ => InputKind.Number,
    };

    /// <summary>
    /// The <see cref="Cell.Text"/> of true or false, for a Boolean or one that was mapped to a key; otherwise null.
    /// </summary>
    public string? CategoryOf(bool value)
    {
        string text = Cell.Of(value).Text;
        if (Keys is { ValueType: BooleanDataViewType } keys)
        {
            return keys.KeyOf(text) is > 0 and ulong key ? Cell.OfKey(key).Text : null;
        }

        return Kind == InputKind.Boolean ? text : null;
    }

    /// <summary>The nearest number that a term of this input can hold exactly. Every knot must be such a one.</summary>
    public double Representable(double number) => IsSingle ? (float)number : number;

    /// <summary>A value that is no text as the number that <see cref="ScorecardInput"/> describes.</summary>
    public double NumberOf(Cell cell) => Kind switch
    {
        _ when cell.IsMissing => double.NaN,
        InputKind.Boolean => cell.Text == bool.TrueString ? 1 : 0,
        InputKind.Key => ValueText.Parse(cell.Text),
        _ => cell.Number,
    };

    /// <summary>The reverse of <see cref="NumberOf"/>.</summary>
    public Cell CellOf(double number) => Kind switch
    {
        _ when double.IsNaN(number) => Cell.Missing,
        InputKind.Boolean => Cell.Of(number != 0),
        InputKind.Key => Cell.OfKey(ulong.CreateSaturating(number)),
        _ => Cell.Of(number),
    };

    /// <summary>A copy that knows its typical value.</summary>
    public TermInput With(Cell? typical, string? name = null) =>
        new(Column, Type) { Slot = Slot, Name = name ?? Name, Keys = Keys, Typical = typical };

    public override string ToString() => Name;
}
