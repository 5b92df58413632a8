namespace MLNet.NesterovTrainers.Tracing;

/// <summary>The errors for a pipeline that no card can stand for.</summary>
internal static class Refusal
{
    private const string Supported =
        "A scorecard can hold FeaturizeTable, FeaturizeWords, Concatenate, CopyColumns, OneHotEncoding, "
        + "ReplaceMissingValues and the linear normalisers.";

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
        ["TextNormalizingTransformer"] = "FeaturizeText or NormalizeText",
        ["TokenizingByCharactersTransformer"] = "FeaturizeText or TokenizeIntoCharactersAsKeys",
        ["TypeConvertingTransformer"] = "ConvertType",
        ["ValueMappingTransformer"] = "MapValue",
        ["WordTokenizingTransformer"] = "FeaturizeText or TokenizeIntoWords",
    };

    public static ArgumentException Because(string reason) => new($"The model has no scorecard. {reason}");

    /// <summary>A step that makes a column that the features come from.</summary>
    public static ArgumentException OfStep(object step, string column) =>
        Because($"Its features come through {NameOf(step)}, which makes column '{column}'. {Supported}");

    /// <summary>A normaliser that is not linear, by its parameters.</summary>
    public static ArgumentException OfNormalizer(object parameters, string column)
    {
        string methods = NameOf(parameters) switch
        {
            "BinNormalizerModelParameters" => "NormalizeBinning or NormalizeSupervisedBinning",
            "CdfNormalizerModelParameters" => "NormalizeLogMeanVariance, or NormalizeMeanVariance with useCdf",
            _ => "a normaliser of Doubles",
        };
        return Because(
            $"Its features come through NormalizingTransformer ({methods}), which makes column '{column}'. A scorecard "
            + "can hold only linear normalisers of Singles. FeaturizeTable fits curves, and needs no normaliser.");
    }

    /// <summary>The name of a transformer, a model or a calibrator.</summary>
    public static string NameOf(object part)
    {
        string name = part.GetType().Name.Split('`')[0];
        return Methods.TryGetValue(name, out string? method) ? $"{name} ({method})" : name;
    }
}
