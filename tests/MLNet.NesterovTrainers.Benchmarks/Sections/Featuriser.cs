using Microsoft.ML;

namespace MLNet.NesterovTrainers.Benchmarks.Sections;

/// <summary>A way to make the column Features from the column Text, at its defaults.</summary>
internal sealed record Featuriser(string Name, Func<MLContext, IEstimator<ITransformer>> Make)
{
    public static Featuriser Stock { get; } =
        new("FeaturizeText", ml => ml.Transforms.Text.FeaturizeText("Features", "Text"));

    public static Featuriser Words { get; } =
        new("FeaturizeWords", ml => ml.Transforms.Text.FeaturizeWords("Features", "Text"));

    public static Featuriser[] Both => [Stock, Words];
}
