using Microsoft.ML;
using Microsoft.ML.Calibrators;
using Microsoft.ML.Trainers;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Tracing;
using MLNet.NesterovTrainers.Training;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>A linear predictor in a trained pipeline, with its model for each class, or its only one.</summary>
internal sealed record LinearPredictor(
    PipelineStep Step, ISingleFeaturePredictionTransformer<object> Transformer, FeatureModel[] Models)
{
    public DataViewSchema.Column Features =>
        TrainingColumns.FindFeatures(Step.Source.Schema, Transformer.FeatureColumnName);

    /// <summary>Null if the step is no linear classifier.</summary>
    public static LinearPredictor? Of(PipelineStep step) =>
        step.Transformer is ISingleFeaturePredictionTransformer<object> predictor && ModelsOf(predictor.Model) is { } models
            ? new LinearPredictor(step, predictor, models)
            : null;

    /// <summary>The last binary predictor, or else the last multiclass one.</summary>
    public static LinearPredictor? FindLast(PipelineStep[] steps) =>
        steps.Select(Of).OfType<LinearPredictor>().OrderBy(predictor => predictor.Models.Length == 1).LastOrDefault();

    /// <summary>The name of each class; null for a binary model.</summary>
    public string[]? Classes() =>
        Models.Length == 1 ? null : ClassNames.Of(Step.Result.Schema.GetColumnOrNull("PredictedLabel"), Models.Length);

    public TracedColumn Trace() => new ColumnTracer(Step.Source).Trace(Features.Name);

    public IReadOnlyList<FeatureWeight> NonZeroWeights()
    {
        Dictionary<int, TracedTerm> terms = Trace().Terms.ToDictionary(term => term.Slot);
        var slotNames = new FeatureNames(Features);
        string NameOf(int slot) => terms.GetValueOrDefault(slot)?.Name ?? slotNames.Of(slot);

        string[]? classes = Classes();
        return
        [
            .. Models.SelectMany((model, k) => model.Weights.Items()
                .Where(entry => entry.Value != 0)
                .OrderByDescending(entry => Math.Abs(entry.Value))
                .Select(entry => new FeatureWeight(
                    entry.Key, NameOf(entry.Key), entry.Value, classes is null ? null : k, classes?[k]))),
        ];
    }

    private static FeatureModel[]? ModelsOf(object model)
    {
        switch (model)
        {
            case CalibratedModelParametersBase calibrated:
                return ModelsOf(calibrated.SubModel);
            case LinearBinaryModelParameters binary:
                return [new FeatureModel(MLNetInternals.GetWeights(binary), binary.Bias)];
            case LinearMulticlassModelParametersBase multiclass:
                return FeatureModel.OfClasses(multiclass);
            case OneVersusAllModelParameters each
                when MLNetInternals.GetSubModels(each).Select(ModelsOf).ToArray() is var parts
                    && parts.All(part => part is [_]):
                return Array.ConvertAll(parts, part => part![0]);
            default:
                return null;
        }
    }
}
