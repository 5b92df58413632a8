using System.Collections.Immutable;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using Microsoft.ML.Transforms;
using static MLNet.NesterovTrainers.Interop.MLNetInternals;

namespace MLNet.NesterovTrainers.Interop;

/// <summary>Reads what ML.NET's fitted transformers have learnt, where they do not make it public.</summary>
internal static class StockParameters
{
    /// <summary>The columns that a transformer makes, each from one other. A place is one in this list.</summary>
    public static (string Output, string Input)[] ColumnsOf(OneToOneTransformerBase transformer) =>
        Read<(string, string)[]>(transformer, "ColumnPairs");

    /// <summary>The value of each key in their order, in the type of the input.</summary>
    public static object[] Vocabulary(ValueToKeyMappingTransformer mapping, int place)
    {
        object map = Call(mapping, "GetTermMap", place)!;
        object?[] arguments = [null];
        Call(map, "GetTerms", arguments);
        object buffer = arguments[0]!;
        return [.. ((System.Collections.IEnumerable)Call(buffer, "DenseValues")!).Cast<object>()];
    }

    /// <summary>What replaces a missing value in each slot; null unless the column has Singles or Doubles.</summary>
    public static Func<int, double>? Replacements(MissingValueReplacingTransformer replacing, int place) =>
        Read<object[]>(replacing, "_repValues")[place] switch
        {
            float value => _ => value,
            double value => _ => value,
            float[] values => slot => values[slot],
            double[] values => slot => values[slot],
            _ => null,
        };

    /// <summary>Each slot's map (x − Offset) · Scale; null unless the normaliser is linear, and of Singles.</summary>
    public static Func<int, (double Offset, double Scale)>? LinearMaps(NormalizingTransformer normalizer, int place) =>
        normalizer.GetNormalizerModelParameters(place) switch
        {
            NormalizingTransformer.AffineNormalizerModelParameters<float> map => _ => (map.Offset, map.Scale),
            NormalizingTransformer.AffineNormalizerModelParameters<ImmutableArray<float>> maps =>
                slot => (maps.Offset.IsDefaultOrEmpty ? 0 : maps.Offset[slot], maps.Scale[slot]),
            _ => null,
        };

    /// <summary>The threshold of a binary predictor, and the column that it applies to.</summary>
    public static (float Value, string Column) ThresholdOf(ITransformer binaryPredictor) =>
        (Read<float>(binaryPredictor, "Threshold"), Read<string>(binaryPredictor, "ThresholdColumn"));

    /// <summary>"Raw", "ProbabilityNormalization" or "Softmax".</summary>
    public static string OutputFormulaOf(OneVersusAllModelParameters model) =>
        Read<Enum>(Read<object>(model, "_impl"), "OutputFormula").ToString();

    private static object? Call(object owner, string method, params object?[] arguments) =>
        FindMethod(owner.GetType(), method).Invoke(owner, arguments);
}
