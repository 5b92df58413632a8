using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using MLNet.NesterovTrainers.Platform;
using MLNet.NesterovTrainers.Training;

namespace MLNet.NesterovTrainers;

/// <summary>Trains a sparse linear classifier: it minimises the mean hinge loss + λ₁‖w‖₁ + (λ₂/2)‖w‖².</summary>
/// <remarks>
/// It reads a Boolean label and a known-size vector of Single, once, and needs no cache. The model adds the columns Score and
/// PredictedLabel; append Calibrators.Platt() for a Probability. The penalty treats all features alike, so normalise
/// those that are in different units. One trainer can fit many times, also in parallel.
/// </remarks>
public sealed class NesterovSrsgTrainer : ITrainerEstimator<BinaryPredictionTransformer<LinearBinaryModelParameters>, LinearBinaryModelParameters>
{
    private readonly Options _options;
    private readonly TrainerCore _core;

    internal NesterovSrsgTrainer(BinaryClassificationCatalog.BinaryClassificationTrainers catalog, Options options)
    {
        _options = (Options)options.CheckedCopy();
        _core = new TrainerCore(catalog, "NesterovSrsg", _options, projects: false);
    }

    /// <inheritdoc/>
    public TrainerInfo Info => _core.Info;

    /// <inheritdoc/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema) => _core.GetOutputSchema(inputSchema);

    /// <summary>Trains a model. Its GetTrainingReport() tells how close to the optimum it is.</summary>
    /// <param name="input">The training data.</param>
    public BinaryPredictionTransformer<LinearBinaryModelParameters> Fit(IDataView input) => _core.Fit(input, null, Train)[0];

    /// <summary>Trains from an earlier model. That can save time, but the result is the optimum of the new data alone.</summary>
    /// <param name="trainData">The training data.</param>
    /// <param name="modelParameters">The model to start from, with as many weights as the data has features.</param>
    public BinaryPredictionTransformer<LinearBinaryModelParameters> Fit(IDataView trainData, LinearModelParameters modelParameters)
    {
        ArgumentNullException.ThrowIfNull(modelParameters);
        return _core.Fit(trainData, modelParameters, Train)[0];
    }

    /// <summary>
    /// Trains a model for each of a falling sequence of λ₁, reading the data once. The first model is empty. The last is at
    /// <see cref="Options.L1Regularization"/> if that is set. <see cref="Options.MaximumNonZeroWeights"/> and RegularizationSearch do not apply.
    /// </summary>
    /// <param name="input">The training data.</param>
    /// <param name="numberOfPoints">The length of the sequence, at least 2.</param>
    public IReadOnlyList<RegularizationPathPoint> FitPath(IDataView input, int numberOfPoints = 20)
    {
        Require.AtLeast(numberOfPoints, 2);
        if (_options.Method != NesterovMethod.Certified)
        {
            throw new InvalidOperationException("FitPath needs NesterovMethod.Certified: the stochastic method leaves few weights at zero.");
        }

        return Array.ConvertAll(
            _core.Fit(input, null, problem => new L1Path(problem, _options.L2Regularization).Trace(numberOfPoints, _options.L1Regularization)),
            transformer => new RegularizationPathPoint(transformer));
    }

    private Solution[] Train(Problem problem)
    {
        var path = new L1Path(problem, _options.L2Regularization);
        float? l1 = _options.L1Regularization ?? CrossValidation.Choose(problem, _options, path.Candidates, path.PenaltyAt);
        return [_options.MaximumNonZeroWeights is int budget ? path.WithinBudget(budget, l1) : problem.Solve(path.PenaltyAt(l1 ?? problem.Strengths.DefaultL1))];
    }

    /// <summary>The options of <see cref="NesterovSrsgTrainer"/>.</summary>
    public sealed class Options : NesterovTrainerOptions
    {
        /// <summary>
        /// λ₁ itself, not a ratio to λ₂ as in SDCA. More of it leaves fewer weights. The default is the
        /// median root mean square of a feature over the root of the number of rows.
        /// </summary>
        public float? L1Regularization { get; set; }

        /// <summary>λ₂. The default is 0.</summary>
        public float L2Regularization { get; set; }

        /// <summary>
        /// If set, the trainer searches λ₁ and returns the least regularised model that it finds with at most this many weights.
        /// It goes no lower than a λ₁ that is given or cross-validated.
        /// </summary>
        public int? MaximumNonZeroWeights { get; set; }

        private protected override void Check()
        {
            base.Check();
            CheckStrength(L1Regularization, nameof(L1Regularization));
            Require.NotNegative(L2Regularization);
            Require.AtLeast(MaximumNonZeroWeights ?? 0, 0, nameof(MaximumNonZeroWeights));
            Require.That(Method, MaximumNonZeroWeights is null || Method == NesterovMethod.Certified, "must be Certified when MaximumNonZeroWeights is set");
        }
    }
}
