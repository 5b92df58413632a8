using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Interop;

namespace MLNet.NesterovTrainers.Tables;

/// <summary>An input column of FeaturizeTable, and a summary of its values.</summary>
internal sealed class TableColumn
{
    private readonly DataViewSchema.Column _column;
    private readonly DataViewType _itemType;
    private readonly FeatureNames? _slotNames;
    private readonly Lazy<string[]?> _keyValues;

    public TableColumn(DataViewSchema schema, string name, ChainBuilder chain)
    {
        DataViewType? type = schema.GetColumnOrNull(name)?.Type;
        var vector = type as VectorDataViewType;
        DataViewType? itemType = vector?.ItemType ?? type;
        Check(name, itemType, isKey: itemType is KeyDataViewType, isVector: vector is not null, vector?.IsKnownSize ?? true);
        _column = schema[name];
        _itemType = itemType;
        _slotNames = vector is null ? null : new FeatureNames(_column);
        _keyValues = new(() => ClassNames.Given(_column));
        Width = ColumnLineage.SizeOf(_column);
        Source = IsSingle ? name : chain.NewName();
    }

    public string Name => _column.Name;

    /// <summary>The same column as Single, Double, text or a long key.</summary>
    public string Source { get; }

    public int Width { get; }

    public bool IsVector => _slotNames is not null;

    public bool IsNumber => IsVector || !IsCategory(_itemType);

    public bool IsKey => _itemType is KeyDataViewType;

    /// <summary>Every other number becomes a Double, because a Single would round a date to hours and a long number to its first digits.</summary>
    public bool IsSingle => _itemType == NumberDataViewType.Single;

    public TableUnit Unit => _itemType switch
    {
        DateTimeDataViewType or DateTimeOffsetDataViewType => TableUnit.Date,
        TimeSpanDataViewType => TableUnit.Duration,
        _ => TableUnit.Number,
    };

    /// <summary>One for each slot. A scalar has one slot.</summary>
    public NumberSummary[] Numbers { get; set; } = [];

    public CategorySummary Categories { get; } = new();

    public static bool Supports(DataViewType itemType) =>
        IsCategory(itemType) || itemType is NumberDataViewType or DateTimeDataViewType or DateTimeOffsetDataViewType or TimeSpanDataViewType;

    /// <param name="name">The column.</param>
    /// <param name="itemType">The type of its values, or null if the data have no such column.</param>
    /// <param name="isKey">Whether they are keys.</param>
    /// <param name="isVector">Whether a row has several.</param>
    /// <param name="hasKnownSize">False for a vector of varying size.</param>
    public static void Check(string name, [NotNull] DataViewType? itemType, bool isKey, bool isVector, bool hasKnownSize)
    {
        if (itemType is null)
        {
            throw TrainingColumns.Mismatch($"FeaturizeTable could not find input column '{name}'.");
        }

        if (!Supports(itemType) || !hasKnownSize || (isVector && (isKey || itemType is TextDataViewType)))
        {
            throw TrainingColumns.Mismatch(
                $"FeaturizeTable cannot use column '{name}'. It takes numbers, dates, text, Booleans and keys, and vectors of numbers of a known size. "
                + "Give each category a column of its own, or encode this one yourself and join it to the output with Concatenate.");
        }
    }

    /// <summary>Adds each column's <see cref="Source"/> to a chain.</summary>
    public static void Convert(TableColumn[] columns, ChainBuilder chain)
    {
        chain.Convert(columns.Where(column => column.IsKey).Select(column => (column.Source, column.Name)), DataKind.UInt64);
        chain.Convert(columns.Where(column => !column.IsNumber && !column.IsKey).Select(column => (column.Source, column.Name)), DataKind.String);
        chain.Convert(columns.Where(column => column.IsNumber && !column.IsSingle).Select(column => (column.Source, column.Name)), DataKind.Double);

        // A loader gives the default date where there is none.
        chain.Apply("x => x == 0 ? na(x) : x", [.. columns.Where(column => column.Unit == TableUnit.Date).Select(column => column.Source)]);
    }

    public string NameOf(int slot) => _slotNames is null ? Name : $"{Name}.{_slotNames.Of(slot)}";

    /// <summary>How users know a value of <see cref="Source"/>. A missing one is empty.</summary>
    public string Spell(string category)
    {
        if (category == CategorySummary.Missing)
        {
            return "";
        }

        if (!IsKey)
        {
            return category;
        }

        ulong key = ulong.Parse(category, CultureInfo.InvariantCulture);
        return _keyValues.Value is { } values && key <= (ulong)values.Length ? values[key - 1] : category;
    }

    private static bool IsCategory(DataViewType itemType) => itemType is TextDataViewType or BooleanDataViewType or KeyDataViewType;
}
