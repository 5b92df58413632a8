using Microsoft.ML;
using Microsoft.ML.Calibrators;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using Microsoft.ML.Trainers;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Platform;
using MLNet.NesterovTrainers.Training;

namespace MLNet.NesterovTrainers;

/// <summary>
/// Trains a sparse linear classifier: it minimises the mean hinge loss, or its square, + λ₁‖w‖₁ + (λ₂/2)‖w‖².
/// </summary>
/// <remarks>
/// It reads a Boolean label and a known-size vector of Single, once, and needs no cache. The model adds the columns
/// Score and PredictedLabel; WithProbabilities() adds Probability. The penalty treats all features alike, so set
/// StandardizeFeatures if they are in different units. One trainer can fit many times, also in parallel.
/// </remarks>
public sealed class NesterovSrsgTrainer
    : ITrainerEstimator<BinaryPredictionTransformer<LinearBinaryModelParameters>, LinearBinaryModelParameters>
{
    private readonly SrsgRecipe _recipe;
    private readonly BinaryTraining _training;

    internal NesterovSrsgTrainer(BinaryClassificationCatalog.BinaryClassificationTrainers catalog, Options options)
    {
        _recipe = options.ToRecipe(MLNetInternals.GetEnvironment(catalog));
        _training = new BinaryTraining(catalog, _recipe);
    }

    /// <inheritdoc/>
    public TrainerInfo Info => MLNetInternals.CreateTrainerInfo(needsCalibration: true, continues: true);

    /// <inheritdoc/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema) =>
        _training.GetOutputSchema(inputSchema, withProbabilities: false);

    /// <summary>Trains a model. Its GetTrainingReport() tells how close to the optimum it is.</summary>
    /// <param name="input">The training data.</param>
    public BinaryPredictionTransformer<LinearBinaryModelParameters> Fit(IDataView input) => _training.Fit(input, null);

    /// <summary>
    /// Trains from an earlier model. That can save time, but the result is the optimum of the new data alone: to keep
    /// what the model knows, use <see cref="Update"/>.
    /// </summary>
    /// <param name="trainData">The training data.</param>
    /// <param name="modelParameters">The model to start from, with as many weights as the data has features.</param>
    public BinaryPredictionTransformer<LinearBinaryModelParameters> Fit(
        IDataView trainData, LinearModelParameters modelParameters)
    {
        ArgumentNullException.ThrowIfNull(modelParameters);
        return _training.Fit(trainData, modelParameters);
    }

    /// <summary>
    /// Learns from new rows without the earlier ones, and comes close to one fit of them all. With neither Loss nor the
    /// regularization set, every method but NesterovMethod.Stochastic uses the squared hinge here.
    /// MaximumNonZeroWeights keeps the model to the features that it has.
    /// </summary>
    /// <param name="newData">The new rows, featurised as the earlier ones were. There may be few, or none.</param>
    /// <param name="modelParameters">The earlier model, which may be a loaded one. It is not changed.</param>
    /// <param name="numberOfEarlierRows">
    /// The rows that the model has seen, or their total weight if that is more. A lower number forgets them faster.
    /// </param>
    public BinaryPredictionTransformer<LinearBinaryModelParameters> Update(
        IDataView newData, LinearModelParameters modelParameters, long numberOfEarlierRows) =>
        _training.Update(newData, modelParameters, numberOfEarlierRows);

    /// <summary>
    /// Trains a model for each of a falling sequence of λ₁, reading the data once. All have one loss. The first is
    /// empty. The last is at <see cref="Options.L1Regularization"/> if that is set.
    /// <see cref="Options.MaximumNonZeroWeights"/> and RegularizationSearch do not apply.
    /// </summary>
    /// <param name="input">The training data.</param>
    /// <param name="numberOfPoints">The length of the sequence, at least 2.</param>
    public IReadOnlyList<RegularizationPathPoint> FitPath(IDataView input, int numberOfPoints = 20)
    {
        Require.AtLeast(numberOfPoints, 2);
        if (_recipe.Options.Method != NesterovMethod.Certified)
        {
            throw new InvalidOperationException(
                "FitPath needs NesterovMethod.Certified: the other methods leave weights that the optimum lacks.");
        }

        var transformers =
            _training.FitPath(input, (objective, context) => _recipe.TracePath(objective, context, numberOfPoints));
        return Array.ConvertAll(transformers, transformer => new RegularizationPathPoint(transformer));
    }

    /// <summary>
    /// A trainer of the same model that also adds a Probability column, in the types of SdcaLogisticRegression. The
    /// probabilities are fitted on out-of-fold scores, which takes one more fit for each of NumberOfFolds, and follow
    /// the data's own class shares whatever the class weights. PredictedLabel is Probability > 0.5; but with
    /// BalanceClasses or PositiveInstanceWeight it keeps their threshold, and stays Score > 0.
    /// </summary>
    public ITrainerEstimator<
        BinaryPredictionTransformer<CalibratedModelParametersBase<LinearBinaryModelParameters, PlattCalibrator>>,
        CalibratedModelParametersBase<LinearBinaryModelParameters, PlattCalibrator>> WithProbabilities() =>
        new ProbabilityTrainer(_training);

    /// <summary>The options of <see cref="NesterovSrsgTrainer"/>.</summary>
    public sealed class Options : NesterovTrainerOptions
    {
        /// <summary>
        /// λ₁ itself, not a ratio to λ₂ as in SDCA. More of it leaves fewer weights. The default is the
        /// root mean square of a typical feature over the root of the number of rows.
        /// </summary>
        public float? L1Regularization { get; set; }

        /// <summary>λ₂. The default is 0.</summary>
        public float L2Regularization { get; set; }

        /// <summary>
        /// If set, the trainer searches λ₁ and returns the least regularised model that it finds with at most this many
        /// weights. It goes no lower than a λ₁ that is given or cross-validated. NesterovPsg's option of this name
        /// usually gives a better model of that size.
        /// </summary>
        public int? MaximumNonZeroWeights { get; set; }

        /// <summary>The options that the arguments of a short overload stand for.</summary>
        internal static Options Of(string label, string features, string? weight, float? l1, float l2, int? passes) =>
            new()
            {
                LabelColumnName = label,
                FeatureColumnName = features,
                ExampleWeightColumnName = weight,
                L1Regularization = l1,
                L2Regularization = l2,
                MaximumNumberOfIterations = passes,
            };

        /// <summary>Checks and copies the options.</summary>
        internal SrsgRecipe ToRecipe(IHostEnvironment environment) =>
            new(environment, CheckedCopy(), L1Regularization, L2Regularization, MaximumNonZeroWeights);

        private protected override void Check()
        {
            base.Check();
            CheckStrength(L1Regularization, nameof(L1Regularization));
            Require.NotNegative(L2Regularization);
            CheckBudget(MaximumNonZeroWeights);
        }
    }
}
