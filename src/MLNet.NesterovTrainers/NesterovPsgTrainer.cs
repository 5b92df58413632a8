using Microsoft.ML;
using Microsoft.ML.Calibrators;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using Microsoft.ML.Trainers;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Training;

namespace MLNet.NesterovTrainers;

/// <summary>Trains a linear support vector machine: it minimises the mean hinge loss, or its square, + (λ₂/2)‖w‖².</summary>
/// <inheritdoc cref="NesterovSrsgTrainer" path="/remarks"/>
public sealed class NesterovPsgTrainer : ITrainerEstimator<BinaryPredictionTransformer<LinearBinaryModelParameters>, LinearBinaryModelParameters>
{
    private readonly BinaryTraining _training;

    internal NesterovPsgTrainer(BinaryClassificationCatalog.BinaryClassificationTrainers catalog, Options options) => _training = new BinaryTraining(catalog, options.ToRecipe(MLNetInternals.GetEnvironment(catalog)));

    /// <inheritdoc/>
    public TrainerInfo Info => MLNetInternals.CreateTrainerInfo(needsCalibration: true, continues: true);

    /// <inheritdoc/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema) => _training.GetOutputSchema(inputSchema, withProbabilities: false);

    /// <inheritdoc cref="NesterovSrsgTrainer.Fit(IDataView)"/>
    public BinaryPredictionTransformer<LinearBinaryModelParameters> Fit(IDataView input) => _training.Fit(input, null);

    /// <inheritdoc cref="NesterovSrsgTrainer.Fit(IDataView, LinearModelParameters)"/>
    public BinaryPredictionTransformer<LinearBinaryModelParameters> Fit(IDataView trainData, LinearModelParameters modelParameters)
    {
        ArgumentNullException.ThrowIfNull(modelParameters);
        return _training.Fit(trainData, modelParameters);
    }

    /// <inheritdoc cref="NesterovSrsgTrainer.Update"/>
    public BinaryPredictionTransformer<LinearBinaryModelParameters> Update(IDataView newData, LinearModelParameters modelParameters, long numberOfEarlierRows) =>
        _training.Update(newData, modelParameters, numberOfEarlierRows);

    /// <inheritdoc cref="NesterovSrsgTrainer.WithProbabilities"/>
    public ITrainerEstimator<BinaryPredictionTransformer<CalibratedModelParametersBase<LinearBinaryModelParameters, PlattCalibrator>>, CalibratedModelParametersBase<LinearBinaryModelParameters, PlattCalibrator>> WithProbabilities() =>
        new ProbabilityTrainer(_training);

    /// <summary>The options of <see cref="NesterovPsgTrainer"/>.</summary>
    public sealed class Options : NesterovTrainerOptions
    {
        /// <summary>
        /// λ₂. The default is 1/n, where n is the number of rows, or their total weight if that is more. With a budget of small features it is less.
        /// With StandardizeFeatures it is about d/(2n), where d counts the features, or with a budget the chosen ones.
        /// </summary>
        public float? L2Regularization { get; set; }

        /// <summary>
        /// If set, the trainer chooses at most this many features, by what each adds to the others, and fits the SVM on those alone.
        /// The report is about that fit: the choice itself is not proved best.
        /// </summary>
        public int? MaximumNonZeroWeights { get; set; }

        /// <summary>The options that the arguments of a short overload stand for.</summary>
        internal static Options Of(string label, string features, string? weight, float? l2, int? passes) => new()
        {
            LabelColumnName = label,
            FeatureColumnName = features,
            ExampleWeightColumnName = weight,
            L2Regularization = l2,
            MaximumNumberOfIterations = passes,
        };

        /// <summary>Checks and copies the options.</summary>
        internal PsgRecipe ToRecipe(IHostEnvironment environment) => new(environment, CheckedCopy(), L2Regularization, MaximumNonZeroWeights);

        private protected override void Check()
        {
            base.Check();
            CheckStrength(L2Regularization, nameof(L2Regularization));
            CheckBudget(MaximumNonZeroWeights);
        }
    }
}
