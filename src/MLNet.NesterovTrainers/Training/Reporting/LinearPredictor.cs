using Microsoft.ML;
using Microsoft.ML.Calibrators;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Interop;

namespace MLNet.NesterovTrainers.Training;

/// <summary>A linear predictor in a trained pipeline: its weights for each class, or its only ones, and the schema of what it reads.</summary>
internal sealed record LinearPredictor(ISingleFeaturePredictionTransformer<object> Transformer, VBuffer<float>[] Weights, DataViewSchema Schema)
{
    public DataViewSchema.Column Features => TrainingColumns.FindFeatures(Schema, Transformer.FeatureColumnName);

    /// <summary>The last binary predictor, or else the last multiclass one.</summary>
    public static LinearPredictor? FindLast(ITransformer model, DataViewSchema schema) =>
        All(model, schema).OrderBy(predictor => predictor.Weights.Length == 1).LastOrDefault();

    public IReadOnlyList<FeatureWeight> NonZeroWeights()
    {
        var names = new FeatureNames(Features);
        string[]? classes = Weights.Length == 1 ? null : ClassNames.Of(Transformer.GetOutputSchema(Schema).GetColumnOrNull("PredictedLabel"), Weights.Length);
        return
        [
            .. Weights.SelectMany((weights, k) => weights.Items()
                .Where(entry => entry.Value != 0)
                .OrderByDescending(entry => Math.Abs(entry.Value))
                .Select(entry => new FeatureWeight(entry.Key, names.Of(entry.Key), entry.Value, classes is null ? null : k, classes?[k]))),
        ];
    }

    private static List<LinearPredictor> All(ITransformer model, DataViewSchema schema)
    {
        if (model is not IEnumerable<ITransformer> chain)
        {
            if (model is ISingleFeaturePredictionTransformer<object> predictor && WeightsOf(predictor.Model) is { } weights)
            {
                return [new(predictor, weights, schema)];
            }

            return [];
        }

        List<LinearPredictor> found = [];
        foreach (ITransformer link in chain)
        {
            found.AddRange(All(link, schema));
            schema = link.GetOutputSchema(schema);
        }

        return found;
    }

    private static VBuffer<float>[]? WeightsOf(object model)
    {
        switch (model)
        {
            case CalibratedModelParametersBase calibrated:
                return WeightsOf(calibrated.SubModel);
            case LinearBinaryModelParameters binary:
                return [MLNetInternals.GetWeights(binary)];
            case LinearMulticlassModelParametersBase multiclass:
                VBuffer<float>[] weights = [];
                multiclass.GetWeights(ref weights, out _);
                return weights;
            case OneVersusAllModelParameters each when MLNetInternals.GetSubModels(each)?.Select(WeightsOf).ToArray() is { } parts && parts.All(part => part is [_]):
                return Array.ConvertAll(parts, part => part![0]);
            default:
                return null;
        }
    }
}
