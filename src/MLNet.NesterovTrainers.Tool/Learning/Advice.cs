using System.Text.RegularExpressions;
using Microsoft.ML;
using Microsoft.ML.Runtime;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>Rewrites the library's messages, which name C# members, so that they name the tool's options.</summary>
internal static class Advice
{
    // The order matters where one phrase holds another.
    private static readonly (string Pattern, string Replacement)[] Phrases =
    [
        (@" \(Parameter '\w+'\)(\s+Actual value was .*)?", ""),
        (@"Set Loss to NesterovLoss\.SquaredHinge(, or leave .*BalanceClasses)?", "Give --loss squared"),
        (@"To find more of the other class, set BalanceClasses.* on Score",
            "To find more of the other class, give --threshold or --cost-of-miss"),
        (@"normalize the features.*?Normalize\w+(\(fixZero: false\))?", "give --standardize"),
        (@", for example with Normalize\w+(\(fixZero: false\))?", ""),
        (@" Transforms\.ReplaceMissingValues would keep them\.", ""),
        ("list it in TextColumnNames", "name it in --text"),
        ("if it holds numbers or dates, load it as those", "if it holds numbers, name it in --numbers"),
        (", or use OneHotEncoding", ""),
        (", and join the rest to the output with Concatenate", " with --ignore"),
        ("predicts (true|false) for every", "predicts one class for every"),
        ("Found truncated data while decoding", "The gzipped file is cut short"),
        (" Set StandardizeFeatures if its units differ.", ""),
        ("FeaturizeTable has", "The table has"),
        ("FeaturizeTable takes", "The tool takes"),
        ("(Set|set) LabelColumnName.* at 0", "Give --no-pairs"),
        ("(leave|set) MaximumNumberOfPairs (at|to) 0", "give --no-pairs"),
        ("pass zeroBased: true", "give --zero-based"),
        ("but zeroBased is set", "but --zero-based is given"),
        (", use LoadFromTextFile", ", its cells need commas or tabs between them"),
        ("; or set TemporaryDirectory.*MemoryBudgetInBytes", ""),
        ("MemoryBudgetInBytes", "the memory"),
        ("MaximumNonZeroWeights on NesterovPsg", "--budget with --trainer psg"),
        ("MaximumNonZeroWeights", "--budget"),
        ("MaximumNumberOfIterations", "--passes"),
        ("ConvergenceTolerance", "--tolerance"),
        ("StandardizeFeatures", "--standardize"),
        ("L1Regularization", "--l1"),
        ("L2Regularization", "--l2"),
        (@"NesterovMethod\.Certified", "--method certified"),
        (@"NesterovMethod\.Stochastic", "--method stochastic"),
        (@"NesterovMethod\.Restarted", "--method restarted"),
        ($"sampling key column '{LabelledTable.SamplingKeyName}'", "--sampling-key"),
        ($"column '{LabelledTable.WeightName}'", "--weights"),
    ];

    /// <summary>Adds each later warning of a context to a list.</summary>
    public static void Collect(MLContext ml, List<string> warnings) => ml.Log += (_, message) =>
    {
        if (message.Kind == ChannelMessageKind.Warning)
        {
            lock (warnings)
            {
                warnings.Add(Translate(message.RawMessage));
            }
        }
    };

    public static string Translate(string message) =>
        Phrases.Aggregate(message, (text, phrase) => Regex.Replace(text, phrase.Pattern, phrase.Replacement));
}
