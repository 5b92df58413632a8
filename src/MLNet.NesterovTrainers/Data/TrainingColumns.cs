using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.Data;

/// <summary>The columns of a view that training reads.</summary>
internal sealed record TrainingColumns(DataViewSchema.Column Label, DataViewSchema.Column Features, DataViewSchema.Column? Weight)
{
    public int FeatureCount => ((VectorDataViewType)Features.Type).Size;

    public DataViewSchema.Column[] All => Weight is { } weight ? [Label, Features, weight] : [Label, Features];

    /// <summary>Finds the columns and checks their types, with the exception type that ML.NET's trainers use.</summary>
    public static TrainingColumns Find(DataViewSchema schema, string label, string features, string? weight) => new(
        Find(schema, "label", label, type => type is BooleanDataViewType, "Boolean", "Map the label to true or false, for example with Conversion.MapValue."),
        FindFeatures(schema, features),
        weight is null ? null : Find(schema, "weight", weight, type => type == NumberDataViewType.Single, "Single", "Convert it with Conversion.ConvertType."));

    public static DataViewSchema.Column FindFeatures(DataViewSchema schema, string name) => Find(
        schema,
        "feature",
        name,
        type => type is VectorDataViewType { IsKnownSize: true } vector && vector.ItemType == NumberDataViewType.Single,
        "a known-size vector of Single",
        "Build it with Concatenate, or give the field a [VectorType(size)] attribute.");

    private static DataViewSchema.Column Find(
        DataViewSchema inputSchema, string role, string name, Func<DataViewType, bool> accepts, string expected, string remedy)
    {
        DataViewSchema.Column column = inputSchema.GetColumnOrNull(name) ?? throw new ArgumentOutOfRangeException(
            nameof(inputSchema),
            $"Could not find {role} column '{name}'. The columns are: {string.Join(", ", inputSchema.Where(c => !c.IsHidden).Take(20).Select(c => c.Name))}.");
        return accepts(column.Type) ? column : throw new ArgumentOutOfRangeException(
            nameof(inputSchema), $"Schema mismatch for {role} column '{name}': expected {expected}, got {column.Type}. {remedy}");
    }
}
