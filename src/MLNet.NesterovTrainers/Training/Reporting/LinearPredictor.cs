using Microsoft.ML;
using Microsoft.ML.Calibrators;
using Microsoft.ML.Trainers;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Training;

/// <summary>
/// A linear predictor in a trained pipeline: its model for each class, or its only one, and the schema of what it
/// reads.
/// </summary>
internal sealed record LinearPredictor(
    ISingleFeaturePredictionTransformer<object> Transformer, FeatureModel[] Models, DataViewSchema Schema)
{
    public DataViewSchema.Column Features => TrainingColumns.FindFeatures(Schema, Transformer.FeatureColumnName);

    /// <summary>The last binary predictor, or else the last multiclass one.</summary>
    public static LinearPredictor? FindLast(ITransformer model, DataViewSchema schema)
    {
        List<LinearPredictor> found = [];
        foreach (ITransformer link in Links(model))
        {
            if (link is ISingleFeaturePredictionTransformer<object> predictor
                && ModelsOf(predictor.Model) is { } models)
            {
                found.Add(new LinearPredictor(predictor, models, schema));
            }

            if (link != model)
            {
                schema = link.GetOutputSchema(schema);
            }
        }

        return found.OrderBy(predictor => predictor.Models.Length == 1).LastOrDefault();
    }

    /// <summary>The transformers of a pipeline in their order, with nested chains opened.</summary>
    public static IEnumerable<ITransformer> Links(ITransformer model) =>
        model is IEnumerable<ITransformer> chain ? chain.SelectMany(Links) : [model];

    /// <summary>The name of each class; null for a binary model.</summary>
    public string[]? Classes() =>
        Models.Length == 1
            ? null
            : ClassNames.Of(Transformer.GetOutputSchema(Schema).GetColumnOrNull("PredictedLabel"), Models.Length);

    /// <summary>The term of FeaturizeTable in each slot, as <see cref="TermTrace.Of"/> gives them.</summary>
    /// <param name="pipeline">The pipeline that this predictor is in.</param>
    /// <param name="inputSchema">The schema that goes into that.</param>
    public TracedTerm?[]? Terms(ITransformer pipeline, DataViewSchema inputSchema) =>
        TermTrace.Of(Features.Name, Links(pipeline).TakeWhile(link => link != Transformer), inputSchema);

    /// <inheritdoc cref="Terms" path="/param"/>
    public IReadOnlyList<FeatureWeight> NonZeroWeights(ITransformer pipeline, DataViewSchema inputSchema)
    {
        // A normaliser hides the terms from the trace, but leaves their names true.
        TracedTerm?[]? traced = Terms(pipeline, inputSchema);
        Term[]? described = traced is null ? TableDescription.Find(Schema, Features) : null;
        var slotNames = new FeatureNames(Features);
        string NameOf(int slot) => traced?[slot]?.Name ?? described?[slot].Name ?? slotNames.Of(slot);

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
                when MLNetInternals.GetSubModels(each)?.Select(ModelsOf).ToArray() is { } parts
                    && parts.All(part => part is [_]):
                return Array.ConvertAll(parts, part => part![0]);
            default:
                return null;
        }
    }
}
