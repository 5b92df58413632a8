using MLNet.NesterovTrainers;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Scorecards;

namespace Microsoft.ML;

/// <summary>Makes trained pipelines small and fast.</summary>
public static class CompactCatalogExtensions
{
    /// <summary>
    /// Gives a stock pipeline that computes only the terms that have a weight. It has the same scores, to the rounding
    /// of a Single, and needs only the columns that those terms read; the label is not among them.
    /// </summary>
    /// <remarks>
    /// It takes every pipeline that has a scorecard. Steps after the predictor stay if they read only its predictions,
    /// as MapKeyToValue of the label does. All other steps are left out.
    /// </remarks>
    /// <param name="catalog">mlContext.Model.</param>
    /// <param name="model">What Fit or Model.Load returned.</param>
    /// <param name="inputSchema">The schema of the data that goes into the model, which Model.Load also gives.</param>
    /// <exception cref="ArgumentException">The model has no scorecard. The message names the step.</exception>
    public static ITransformer Compact(this ModelOperationsCatalog catalog, ITransformer model, DataViewSchema inputSchema)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(inputSchema);
        return CompactPipeline.Build(MLNetInternals.GetEnvironment(catalog), PipelineStep.AllOf(model, inputSchema));
    }

    /// <summary>
    /// Gives a stock pipeline that scores as a card does, to the rounding of a Single, and has its threshold. So a card
    /// that was read from JSON can go back to ML.NET. With many classes, PredictedLabel is the class's name, as text.
    /// </summary>
    /// <param name="catalog">mlContext.Model.</param>
    /// <param name="scorecard">The card.</param>
    /// <param name="inputSchema">Gets the columns that the pipeline reads. Give it to Model.Save.</param>
    /// <exception cref="ArgumentException">The card reads no column, or reads a vector of categories.</exception>
    public static ITransformer Compact(
        this ModelOperationsCatalog catalog, Scorecard scorecard, out DataViewSchema inputSchema)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentNullException.ThrowIfNull(scorecard);
        return CompactPipeline.Build(MLNetInternals.GetEnvironment(catalog), scorecard, out inputSchema);
    }
}
