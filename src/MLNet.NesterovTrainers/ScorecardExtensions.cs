using MLNet.NesterovTrainers;
using MLNet.NesterovTrainers.Scorecards;

namespace Microsoft.ML;

/// <summary>Reads trained pipelines into scorecards.</summary>
public static class ScorecardExtensions
{
    /// <summary>Reads a linear pipeline into plain data, which scores as it does and gives reasons.</summary>
    /// <remarks>
    /// The features may come through FeaturizeTable, Concatenate, CopyColumns, OneHotEncoding, ReplaceMissingValues and
    /// the linear normalisers. The predictor may be any linear classifier, of this library or of ML.NET.
    /// </remarks>
    /// <param name="model">What Fit or Model.Load returned.</param>
    /// <param name="inputSchema">The schema of the data that goes into the model, which Model.Load also gives.</param>
    /// <exception cref="ArgumentException">No card can score as the model does. The message names the step.</exception>
    public static Scorecard GetScorecard(this ITransformer model, DataViewSchema inputSchema)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(inputSchema);
        return CardReader.Read(PipelineStep.AllOf(model, inputSchema), trainingData: null);
    }

    /// <summary>
    /// The same, with reasons that compare a row with the typical one of some data: the median of each quantity, and
    /// the commonest of each category. Use it for a pipeline without FeaturizeTable, which stores no typical row.
    /// </summary>
    /// <param name="model">What Fit or Model.Load returned.</param>
    /// <param name="trainingData">Rows as they go into the model. They are read once, and each counts alike.</param>
    /// <exception cref="ArgumentException">No card can score as the model does, or the data have no rows.</exception>
    public static Scorecard GetScorecard(this ITransformer model, IDataView trainingData)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(trainingData);
        return CardReader.Read(PipelineStep.AllOf(model, trainingData.Schema), trainingData);
    }
}
