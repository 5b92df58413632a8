using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using MLNet.NesterovTrainers.Training;

namespace MLNet.NesterovTrainers;

/// <summary>Trains a linear support vector machine: it minimises the mean hinge loss + (λ₂/2)‖w‖².</summary>
/// <inheritdoc cref="NesterovSrsgTrainer" path="/remarks"/>
public sealed class NesterovPsgTrainer : ITrainerEstimator<BinaryPredictionTransformer<LinearBinaryModelParameters>, LinearBinaryModelParameters>
{
    private readonly Options _options;
    private readonly TrainerCore _core;

    internal NesterovPsgTrainer(BinaryClassificationCatalog.BinaryClassificationTrainers catalog, Options options)
    {
        _options = (Options)options.CheckedCopy();
        _core = new TrainerCore(catalog, "NesterovPsg", _options, projects: true);
    }

    /// <inheritdoc/>
    public TrainerInfo Info => _core.Info;

    /// <inheritdoc/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema) => _core.GetOutputSchema(inputSchema);

    /// <inheritdoc cref="NesterovSrsgTrainer.Fit(IDataView)"/>
    public BinaryPredictionTransformer<LinearBinaryModelParameters> Fit(IDataView input) => _core.Fit(input, null, Train)[0];

    /// <inheritdoc cref="NesterovSrsgTrainer.Fit(IDataView, LinearModelParameters)"/>
    public BinaryPredictionTransformer<LinearBinaryModelParameters> Fit(IDataView trainData, LinearModelParameters modelParameters)
    {
        ArgumentNullException.ThrowIfNull(modelParameters);
        return _core.Fit(trainData, modelParameters, Train)[0];
    }

    private static Penalty PenaltyAt(float l2) => Penalty.ElasticNet(0, l2);

    private Solution[] Train(Problem problem) =>
    [
        problem.Solve(PenaltyAt(
            _options.L2Regularization ?? CrossValidation.Choose(problem, _options, problem.Strengths.L2Candidates, PenaltyAt) ?? problem.Strengths.DefaultL2)),
    ];

    /// <summary>The options of <see cref="NesterovPsgTrainer"/>.</summary>
    public sealed class Options : NesterovTrainerOptions
    {
        /// <summary>λ₂. The default is 1/n, where n is the number of rows, or their total weight if that is more.</summary>
        public float? L2Regularization { get; set; }

        private protected override void Check()
        {
            base.Check();
            CheckStrength(L2Regularization, nameof(L2Regularization));
        }
    }
}
