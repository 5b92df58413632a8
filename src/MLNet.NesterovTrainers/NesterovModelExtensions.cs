using Microsoft.ML.Calibrators;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using MLNet.NesterovTrainers;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Training;

namespace Microsoft.ML;

/// <summary>Reads trained linear models.</summary>
public static class NesterovModelExtensions
{
    /// <summary>The report of the fit that made this model; null for a loaded model or one from another trainer.</summary>
    /// <param name="model">The model.</param>
    public static TrainingReport? GetTrainingReport(this LinearBinaryModelParameters model)
    {
        ArgumentNullException.ThrowIfNull(model);
        return ModelReports.Of(model)?[0];
    }

    /// <inheritdoc cref="GetTrainingReport(LinearBinaryModelParameters)"/>
    public static TrainingReport? GetTrainingReport(this CalibratedModelParametersBase<LinearBinaryModelParameters, PlattCalibrator> model)
    {
        ArgumentNullException.ThrowIfNull(model);
        return model.SubModel.GetTrainingReport();
    }

    /// <summary>Lists the non-zero weights of a linear binary model, the largest in size first, with the names of their features.</summary>
    /// <param name="model">What Fit or Model.Load returned: a predictor, or a pipeline that has one, calibrated or not.</param>
    /// <param name="inputSchema">The schema of the data that goes into <paramref name="model"/>, which Model.Load also gives.</param>
    public static IReadOnlyList<FeatureWeight> GetNonZeroWeights(this ITransformer model, DataViewSchema inputSchema)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(inputSchema);
        (LinearBinaryModelParameters linear, DataViewSchema.Column features) = FindLastPredictor(model, inputSchema)
            ?? throw new ArgumentException("The model has no linear binary predictor.", nameof(model));
        if (((VectorDataViewType)features.Type).Size != linear.Weights.Count)
        {
            throw new ArgumentException($"The model has {linear.Weights.Count} weights, but column '{features.Name}' is a {features.Type}.", nameof(inputSchema));
        }

        var names = new FeatureNames(features);
        return
        [
            .. linear.Weights
                .Select((weight, slot) => (Weight: weight, Slot: slot))
                .Where(entry => entry.Weight != 0)
                .OrderByDescending(entry => Math.Abs(entry.Weight))
                .Select(entry => new FeatureWeight(entry.Slot, names.Of(entry.Slot), entry.Weight)),
        ];
    }

    private static (LinearBinaryModelParameters, DataViewSchema.Column)? FindLastPredictor(ITransformer model, DataViewSchema schema)
    {
        if (model is not IEnumerable<ITransformer> chain)
        {
            return model is ISingleFeaturePredictionTransformer<object> predictor
                && ((predictor.Model as CalibratedModelParametersBase)?.SubModel ?? predictor.Model) is LinearBinaryModelParameters linear
                ? (linear, TrainingColumns.FindFeatures(schema, predictor.FeatureColumnName))
                : null;
        }

        (LinearBinaryModelParameters, DataViewSchema.Column)? found = null;
        foreach (ITransformer link in chain)
        {
            found = FindLastPredictor(link, schema) ?? found;
            schema = link.GetOutputSchema(schema);
        }

        return found;
    }
}
