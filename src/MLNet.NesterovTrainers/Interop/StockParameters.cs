using System.Collections.Immutable;
using System.Reflection;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using Microsoft.ML.Transforms;

namespace MLNet.NesterovTrainers.Interop;

/// <summary>Reads what ML.NET's fitted transformers have learnt, where they do not make it public.</summary>
internal static class StockParameters
{
    /// <summary>The columns that a transformer makes, each from one other. A place is one in this list.</summary>
    public static (string Output, string Input)[] ColumnsOf(OneToOneTransformerBase transformer) =>
        Member<(string, string)[]>(transformer, "ColumnPairs");

    /// <summary>The value of each key in their order, in the type of the input.</summary>
    public static object[] Vocabulary(ValueToKeyMappingTransformer mapping, int place)
    {
        object map = Method(mapping, "GetTermMap").Invoke(mapping, [place])!;
        object?[] arguments = [null];
        Method(map, "GetTerms").Invoke(map, arguments);
        object buffer = arguments[0]!;
        return [.. ((System.Collections.IEnumerable)Method(buffer, "DenseValues").Invoke(buffer, [])!).Cast<object>()];
    }

    /// <summary>What replaces a missing value in each slot; null unless the column has Singles or Doubles.</summary>
    public static Func<int, double>? Replacements(MissingValueReplacingTransformer replacing, int place) =>
        Member<object[]>(replacing, "_repValues")[place] switch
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
        (Member<float>(binaryPredictor, "Threshold"), Member<string>(binaryPredictor, "ThresholdColumn"));

    /// <summary>"Raw", "ProbabilityNormalization" or "Softmax".</summary>
    public static string OutputFormulaOf(OneVersusAllModelParameters model) =>
        Member<Enum>(Member<object>(model, "_impl"), "OutputFormula").ToString();

    private static T Member<T>(object owner, string field) =>
        (T)MLNetInternals.FindField(owner.GetType(), field).GetValue(owner)!;

    private static MethodInfo Method(object owner, string name) =>
        owner.GetType().GetMethod(name, MLNetInternals.AnyInstance)
        ?? throw MLNetInternals.Missing($"{owner.GetType().Name}.{name}");
}
