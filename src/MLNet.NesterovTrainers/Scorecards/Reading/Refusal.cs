using Microsoft.ML;
using Microsoft.ML.Transforms.Text;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>The errors for a pipeline that no card can stand for.</summary>
internal static class Refusal
{
    private const string Supported =
        "A scorecard can hold FeaturizeTable, Concatenate, CopyColumns, OneHotEncoding, ReplaceMissingValues and the "
        + "linear normalisers.";

    // With its default options, FeaturizeText cannot be exported.
    private const string OwnOnnxExport =
        "To run a model of text without ML.NET, give FeaturizeText the options KeepDiacritics = true and "
        + "CaseMode = None, and use ConvertToOnnx of the package Microsoft.ML.OnnxConverter.";

    // Users know a step by the method that made it, and a loaded pipeline has only its class.
    private static readonly Dictionary<string, string> Methods = new()
    {
        ["ApproximatedKernelTransformer"] = "ApproximatedKernelMap",
        ["CustomMappingTransformer"] = "CustomMapping",
        ["ExpressionTransformer"] = "Expression",
        ["HashingTransformer"] = "Hash or OneHotHashEncoding",
        ["KeyToBinaryVectorMappingTransformer"] = "MapKeyToBinaryVector, or OneHotEncoding with a binary output",
        ["KeyToValueMappingTransformer"] = "MapKeyToValue",
        ["LpNormNormalizingTransformer"] = "NormalizeLpNorm or NormalizeGlobalContrast",
        ["MissingValueIndicatorTransformer"] = "IndicateMissingValues",
        ["MissingValueReplacingTransformer"] = "ReplaceMissingValues",
        ["PrincipalComponentAnalysisTransformer"] = "ProjectToPrincipalComponents",
        ["SlotsDroppingTransformer"] = "SelectFeaturesBasedOnCount or SelectFeaturesBasedOnMutualInformation",
        ["TypeConvertingTransformer"] = "ConvertType",
        ["ValueMappingTransformer"] = "MapValue",
    };

    public static ArgumentException Because(string reason) => new($"The model has no scorecard. {reason}");

    /// <summary>A step that makes a column that the features come from.</summary>
    public static ArgumentException OfStep(ITransformer step, string column)
    {
        string remedy = IsFeaturizeText(step) ? $"{Supported} {OwnOnnxExport}" : Supported;
        return Because($"Its features come through {NameOf(step)}, which makes column '{column}'. {remedy}");
    }

    /// <summary>The name of a transformer, a model or a calibrator.</summary>
    public static string NameOf(object part)
    {
        if (IsFeaturizeText(part))
        {
            return "FeaturizeText";
        }

        string name = part.GetType().Name.Split('`')[0];
        return Methods.TryGetValue(name, out string? method) ? $"{name} ({method})" : name;
    }

    private static bool IsFeaturizeText(object part) =>
        part.GetType().DeclaringType == typeof(TextFeaturizingEstimator);
}
