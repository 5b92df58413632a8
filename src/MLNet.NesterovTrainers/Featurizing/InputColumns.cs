using System.Diagnostics.CodeAnalysis;
using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Tables;
using VectorKind = Microsoft.ML.SchemaShape.Column.VectorKind;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>Finds the input columns of FeaturizeTable, and refuses those that it cannot use.</summary>
internal static class InputColumns
{
    public const string JoinItYourself = "Leave it out of FeaturizeTable, and join it to the output with Concatenate.";

    // Each value may become 31 ramps, and all of them are computed for every row.
    private const int MostValues = 2000;

    /// <summary>The inputs of the columns, in their order.</summary>
    public static TermInput[] Find(DataViewSchema schema, string[] names)
    {
        foreach (string name in names)
        {
            DataViewType? type = schema.GetColumnOrNull(name)?.Type;
            var vector = type as VectorDataViewType;
            DataViewType? itemType = vector?.ItemType ?? type;
            Check(
                name, itemType, itemType is KeyDataViewType, isVector: vector is not null, vector?.IsKnownSize ?? true);
        }

        DataViewSchema.Column[] columns = Array.ConvertAll(names, name => schema[name]);
        CheckWidth(columns);
        return [.. columns.SelectMany(TermInput.AllOf)];
    }

    /// <summary>The inputs that are to be free text, once it is sure that they are texts.</summary>
    public static TermInput[] AsTexts(IEnumerable<TermInput> inputs) =>
        inputs.FirstOrDefault(input => input.Type is not TextDataViewType) is { } other
            ? throw TrainingColumns.Mismatch($"Column '{other.Column}' is to be free text, but is a {other.Type}.")
            : [.. inputs];

    /// <summary>The label as an input; null if the rows have none that can be read.</summary>
    public static TermInput? FindLabel(DataViewSchema schema, string name) =>
        schema.GetColumnOrNull(name) is { } column && Supports(column.Type) ? TermInput.AllOf(column)[0] : null;

    /// <summary>The same checks for a pipeline, which makes them before there is any data.</summary>
    public static void Check(SchemaShape schema, string[] names)
    {
        foreach (string name in names)
        {
            SchemaShape.Column column = schema.FirstOrDefault(each => each.Name == name);
            Check(
                name,
                column.ItemType,
                column.IsKey,
                column.Kind != VectorKind.Scalar,
                column.Kind != VectorKind.VariableVector);
        }
    }

    private static bool Supports(DataViewType itemType) => itemType
        is TextDataViewType or BooleanDataViewType or KeyDataViewType or NumberDataViewType
        or DateTimeDataViewType or DateTimeOffsetDataViewType or TimeSpanDataViewType;

    /// <param name="name">The column.</param>
    /// <param name="itemType">The type of its values, or null if the data have no such column.</param>
    /// <param name="isKey">Whether they are keys.</param>
    /// <param name="isVector">Whether a row has several.</param>
    /// <param name="hasKnownSize">False for a vector of varying size.</param>
    private static void Check(
        string name, [NotNull] DataViewType? itemType, bool isKey, bool isVector, bool hasKnownSize)
    {
        if (itemType is null)
        {
            throw TrainingColumns.Mismatch($"FeaturizeTable could not find input column '{name}'.");
        }

        if (!Supports(itemType) || !hasKnownSize || (isVector && (isKey || itemType is TextDataViewType)))
        {
            throw TrainingColumns.Mismatch(
                $"FeaturizeTable cannot use column '{name}'. It takes numbers, dates, text, Booleans and keys, and "
                + "vectors of numbers of a known size. Give each category a column of its own, or encode this one "
                + "yourself and join it to the output with Concatenate.");
        }
    }

    private static void CheckWidth(DataViewSchema.Column[] columns)
    {
        long values = columns.Sum(column => (long)column.Type.SlotCount());
        if (values <= MostValues)
        {
            return;
        }

        DataViewSchema.Column widest = columns.MaxBy(column => column.Type.SlotCount());
        string cause = widest.Type.SlotCount() > 1
            ? $"Column '{widest.Name}' has {widest.Type.SlotCount()}. {JoinItYourself}"
            : "Give it fewer columns, and join the rest to the output with Concatenate.";
        throw TrainingColumns.Mismatch(
            $"FeaturizeTable takes at most {MostValues} values in a row, and this table has {values}. {cause} "
            + "Set StandardizeFeatures if its units differ.");
    }
}
