using Microsoft.ML;
using Microsoft.ML.Data;
using VectorKind = Microsoft.ML.SchemaShape.Column.VectorKind;

namespace MLNet.NesterovTrainers.Data;

/// <summary>The columns of a view that training reads.</summary>
internal sealed record TrainingColumns(
    DataViewSchema.Column Label, DataViewSchema.Column Features, DataViewSchema.Column? Weight)
{
    private enum Role
    {
        BooleanLabel,
        KeyLabel,
        Feature,
        Weight,
        SamplingKey,
    }

    /// <summary>The column whose values keep rows in one fold, if it is to be read.</summary>
    public DataViewSchema.Column? SamplingKey { get; private init; }

    public int FeatureCount => ((VectorDataViewType)Features.Type).Size;

    /// <summary>The number of classes of a key label; zero for a Boolean one.</summary>
    public int ClassCount => Label.Type is KeyDataViewType key ? (int)key.Count : 0;

    public DataViewSchema.Column[] All =>
        [.. new[] { Label, Features, Weight, SamplingKey }.OfType<DataViewSchema.Column>()];

    /// <summary>Finds the columns and checks their types, with the exception type that ML.NET's trainers use.</summary>
    public static TrainingColumns Find(DataViewSchema schema, NesterovTrainerOptions options, bool keyLabel)
    {
        DataViewSchema.Column label =
            Find(schema, keyLabel ? Role.KeyLabel : Role.BooleanLabel, options.LabelColumnName);
        if (label.Type is KeyDataViewType { Count: > ClassLimit.Most } key)
        {
            throw Mismatch(
                $"The key of label column '{label.Name}' has {key.Count} values, {ClassLimit.Explanation}. "
                + "If it is a hash, use Conversion.MapValueToKey instead.");
        }

        DataViewSchema.Column features = FindFeatures(schema, options.FeatureColumnName);
        return new TrainingColumns(label, features, FindWeight(schema, options.ExampleWeightColumnName));
    }

    /// <summary>Adds the sampling key. An update has no folds, and does without.</summary>
    public TrainingColumns WithSamplingKey(DataViewSchema schema, NesterovTrainerOptions options) =>
        options.SamplingKeyColumnName is { } name
            ? this with { SamplingKey = Find(schema, Role.SamplingKey, name) }
            : this;

    public static DataViewSchema.Column FindFeatures(DataViewSchema schema, string name) =>
        Find(schema, Role.Feature, name);

    public static DataViewSchema.Column? FindWeight(DataViewSchema schema, string? name) =>
        name is null ? null : Find(schema, Role.Weight, name);

    /// <summary>The same checks for a pipeline, which makes them before there is any data.</summary>
    public static void Check(SchemaShape schema, NesterovTrainerOptions options, bool keyLabel)
    {
        ArgumentNullException.ThrowIfNull(schema, "inputSchema");
        Check(schema, keyLabel ? Role.KeyLabel : Role.BooleanLabel, options.LabelColumnName);
        Check(schema, Role.Feature, options.FeatureColumnName);
        if (options.ExampleWeightColumnName is { } weight)
        {
            Check(schema, Role.Weight, weight);
        }

        if (options.SamplingKeyColumnName is { } samplingKey)
        {
            Check(schema, Role.SamplingKey, samplingKey);
        }
    }

    private static DataViewSchema.Column Find(DataViewSchema schema, Role role, string name)
    {
        DataViewSchema.Column column = schema.GetColumnOrNull(name)
            ?? throw Absent(role, name, schema.Where(each => !each.IsHidden).Select(each => each.Name));
        var vector = column.Type as VectorDataViewType;
        DataViewType item = vector?.ItemType ?? column.Type;
        VectorKind kind = vector switch
        {
            null => VectorKind.Scalar,
            { IsKnownSize: true } => VectorKind.Vector,
            _ => VectorKind.VariableVector,
        };
        CheckType(role, name, kind, item, item is KeyDataViewType);
        return column;
    }

    private static void Check(SchemaShape schema, Role role, string name)
    {
        SchemaShape.Column column = schema.FirstOrDefault(each => each.Name == name);
        CheckType(
            role,
            column.Name ?? throw Absent(role, name, schema.Select(each => each.Name)),
            column.Kind,
            column.ItemType,
            column.IsKey);
    }

    private static void CheckType(Role role, string name, VectorKind kind, DataViewType item, bool isKey)
    {
        bool isScalar = kind == VectorKind.Scalar;
        bool isSingle = item.RawType == typeof(float);
        const string Features = "a known-size vector of Single";
        (string Expected, string Remedy)? fault = role switch
        {
            Role.BooleanLabel when !(isScalar && item is BooleanDataViewType) => ("Boolean", isKey
                ? "For a key label, use the trainer of this name in MulticlassClassification.Trainers."
                : "Map the label to true or false, for example with Conversion.MapValue, "
                    + "or with Conversion.ConvertType if it is 0 or 1."),
            Role.KeyLabel when !(isScalar && isKey && item.RawType == typeof(uint)) => (
                "a key of UInt32",
                "Convert it with Conversion.MapValueToKey, or load a LIBSVM file with LibSvmOptions.KeyLabel."),
            Role.Weight when !(isScalar && isSingle) => ("Single", "Convert it with Conversion.ConvertType."),
            Role.SamplingKey when !isScalar => ("one value for each row", "Combine several with Conversion.Hash."),
            Role.Feature when isKey || item is TextDataViewType =>
                (Features, "Featurise it first, for example with Text.FeaturizeText or Categorical.OneHotEncoding."),
            Role.Feature when !isSingle => (Features, "Convert it with Conversion.ConvertType."),
            Role.Feature when kind != VectorKind.Vector =>
                (Features, "Build it with Concatenate, or give the field a [VectorType(size)] attribute."),
            _ => null,
        };
        if (fault is var (expected, remedy))
        {
            string shape = kind switch
            {
                VectorKind.Scalar => "",
                VectorKind.Vector => "a vector of ",
                _ => "a vector without a size of ",
            };
            string type = shape + (isKey ? $"key of {item.RawType.Name}" : item.ToString());
            throw Mismatch(
                $"Schema mismatch for {NameOf(role)} column '{name}': expected {expected}, got {type}. {remedy}");
        }
    }

    private static ArgumentOutOfRangeException Absent(Role role, string name, IEnumerable<string> names) =>
        Mismatch(
            $"Could not find {NameOf(role)} column '{name}'. The columns are: {string.Join(", ", names.Take(20))}.");

    public static ArgumentOutOfRangeException Mismatch(string message, string parameter = "inputSchema") =>
        new(parameter, message);

    private static string NameOf(Role role) => role switch
    {
        Role.Feature => "feature",
        Role.Weight => "weight",
        Role.SamplingKey => "sampling key",
        _ => "label",
    };
}
