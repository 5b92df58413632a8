using Microsoft.ML.Calibrators;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using MLNet.NesterovTrainers;
using MLNet.NesterovTrainers.Scorecards;
using MLNet.NesterovTrainers.Training;

namespace Microsoft.ML;

/// <summary>Reads trained linear models.</summary>
public static class NesterovModelExtensions
{
    /// <summary>
    /// The report of the fit that made this model; null for a loaded model or one from another trainer.
    /// </summary>
    /// <param name="model">The model.</param>
    public static TrainingReport? GetTrainingReport(this LinearBinaryModelParameters model)
    {
        ArgumentNullException.ThrowIfNull(model);
        return ModelReports.Of(model)?[0];
    }

    /// <inheritdoc cref="GetTrainingReport(LinearBinaryModelParameters)"/>
    public static TrainingReport? GetTrainingReport(
        this CalibratedModelParametersBase<LinearBinaryModelParameters, PlattCalibrator> model)
    {
        ArgumentNullException.ThrowIfNull(model);
        return model.SubModel.GetTrainingReport();
    }

    /// <summary>
    /// The report of each class against the rest, in the order of the keys; null for a loaded model or one from another
    /// trainer.
    /// </summary>
    /// <param name="model">The model.</param>
    public static IReadOnlyList<TrainingReport>? GetTrainingReports(this LinearMulticlassModelParameters model)
    {
        ArgumentNullException.ThrowIfNull(model);
        return ModelReports.Of(model)?.AsReadOnly();
    }

    /// <summary>
    /// The same for a model with probabilities. Each report is about its class's weights before they were scaled to
    /// give those.
    /// </summary>
    /// <param name="model">The model.</param>
    public static IReadOnlyList<TrainingReport>? GetTrainingReports(this MaximumEntropyModelParameters model)
    {
        ArgumentNullException.ThrowIfNull(model);
        return ModelReports.Of(model)?.AsReadOnly();
    }

    /// <summary>
    /// Lists the non-zero weights of a linear model, the largest in size first, with the names of their features.
    /// Those of a multiclass model come class by class, with the names of their classes.
    /// </summary>
    /// <param name="model">
    /// What Fit or Model.Load returned: a predictor, or a pipeline that has one, calibrated or not.
    /// </param>
    /// <param name="inputSchema">
    /// The schema of the data that goes into <paramref name="model"/>, which Model.Load also gives.
    /// </param>
    public static IReadOnlyList<FeatureWeight> GetNonZeroWeights(this ITransformer model, DataViewSchema inputSchema) =>
        FindPredictor(model, inputSchema).NonZeroWeights();

    /// <summary>
    /// Gives what each input column of FeaturizeTable adds to a linear model's score, the most important first. Columns
    /// without a weight are left out. The contributions and the bias add up to the score, unless Concatenate has joined
    /// other features, which add their own. With probabilities for many classes, they add up to what goes into the
    /// softmax.
    /// </summary>
    /// <param name="model">
    /// What Fit or Model.Load returned for a pipeline of FeaturizeTable and a linear trainer.
    /// </param>
    /// <param name="inputSchema">
    /// The schema of the data that goes into <paramref name="model"/>, which Model.Load also gives.
    /// </param>
    public static FeatureCurveCollection GetFeatureCurves(this ITransformer model, DataViewSchema inputSchema) =>
        CurveReader.Read(FindPredictor(model, inputSchema));

    private static LinearPredictor FindPredictor(ITransformer model, DataViewSchema inputSchema)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(inputSchema);
        LinearPredictor linear = LinearPredictor.FindLast(PipelineStep.AllOf(model, inputSchema))
            ?? throw new ArgumentException("The model has no linear predictor.", nameof(model));
        int width = linear.Models[0].Weights.Length;
        if (((VectorDataViewType)linear.Features.Type).Size != width)
        {
            throw new ArgumentException(
                $"The model has {width} weights, but column '{linear.Features.Name}' is a {linear.Features.Type}.",
                nameof(inputSchema));
        }

        return linear;
    }
}
