using Microsoft.ML;
using Microsoft.ML.Calibrators;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>What the binary trainers do around solving: a view becomes a <see cref="Problem"/>, and its solutions become ML.NET models.</summary>
internal sealed class BinaryTraining(BinaryClassificationCatalog.BinaryClassificationTrainers catalog, Recipe recipe)
{
    private readonly TrainerCore _core = new(MLNetInternals.GetEnvironment(catalog), recipe);

    private NesterovTrainerOptions Options => _core.Options;

    private ClassWeighting Weighting => new(Options.PositiveInstanceWeight, Options.BalanceClasses);

    /// <summary>Asks a stock trainer that has the same input and output columns.</summary>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema, bool withProbabilities)
    {
        TrainingColumns.Check(inputSchema, Options, keyLabel: false);
        if (withProbabilities)
        {
            return catalog.SdcaLogisticRegression(Options.LabelColumnName, Options.FeatureColumnName, Options.ExampleWeightColumnName).GetOutputSchema(inputSchema);
        }

        return catalog.SdcaNonCalibrated(Options.LabelColumnName, Options.FeatureColumnName, Options.ExampleWeightColumnName).GetOutputSchema(inputSchema);
    }

    public BinaryPredictionTransformer<LinearBinaryModelParameters> Fit(IDataView input, LinearModelParameters? start) =>
        Fit(input, start, problem => [_core.Recipe.Train(problem)])[0];

    public BinaryPredictionTransformer<LinearBinaryModelParameters>[] Fit(IDataView input, LinearModelParameters? start, Func<Problem, Solution[]> train) =>
        Run(input, start, (problem, data) =>
        {
            Solution[] solutions = train(problem);
            return solutions.Select((solution, k) => Wrap(Deliver(solution, problem, data, isLast: k == solutions.Length - 1), input)).ToArray();
        });

    public BinaryPredictionTransformer<CalibratedModelParametersBase<LinearBinaryModelParameters, PlattCalibrator>> FitWithProbabilities(IDataView input) =>
        Run(input, null, (problem, data) =>
        {
            Solution solution = _core.Recipe.Train(problem);
            LinearBinaryModelParameters model = Deliver(solution, problem, data, isLast: true);
            var calibration = Calibration.Fit(problem, solution, _core.Recipe, Options.NumberOfFolds);
            return Wrap(MLNetInternals.CreateCalibratedModel(_core.Host, model, -calibration.Slope, -calibration.Offset), input);
        });

    public BinaryPredictionTransformer<LinearBinaryModelParameters> Update(IDataView newData, LinearModelParameters modelParameters, long numberOfEarlierRows)
    {
        ArgumentNullException.ThrowIfNull(newData);
        ArgumentNullException.ThrowIfNull(modelParameters);
        Require.AtLeast(numberOfEarlierRows, 0);
        var columns = TrainingColumns.Find(newData.Schema, Options, keyLabel: false);
        VBuffer<float> earlier = WeightsOf(modelParameters, columns);
        ModelUpdate.Check(_core.Recipe, earlier, modelParameters.Bias);

        using FitScope fit = _core.BeginFit();
        TrainingData data = fit.Read(newData, columns, Weighting);
        Solution solution = new ModelUpdate(fit, _core.Recipe, data.Rows, data.Columns.ToColumns(earlier), modelParameters.Bias, numberOfEarlierRows).Run();
        bool forgets = numberOfEarlierRows == 0 && data.Rows.Count > 0;
        VBuffer<float> weights = forgets ? data.Columns.ToFeatures(solution.Weights) : data.Columns.Overwrite(earlier, solution.Weights);
        TrainingReport report = (solution with { NonZeros = ScanKernels.CountNonZeros(weights.GetValues()) }).Report(data.SkippedRows);
        Diagnosis.DescribeUpdate(report, data.Rows.Count, fit.Settings, fit.Log);
        LinearBinaryModelParameters model = MLNetInternals.CreateModel(_core.Host, weights, solution.Bias);
        ModelReports.Attach(model, report);
        return Wrap(model, newData);
    }

    private T Run<T>(IDataView input, LinearModelParameters? start, Func<Problem, TrainingData, T> train)
    {
        ArgumentNullException.ThrowIfNull(input);
        var columns = TrainingColumns.Find(input.Schema, Options, keyLabel: false);
        VBuffer<float> startWeights = start is null ? default : WeightsOf(start, columns);
        using FitScope fit = _core.BeginFit();
        TrainingData data = fit.Read(input, columns, Weighting);
        data.ThrowIfEmpty(columns);
        Diagnosis.DescribeClasses(data, Options.FitBias, fit.Log);
        using var problem = new Problem(data.Rows, _core.Recipe.FixedLoss ?? NesterovLoss.Hinge, fit.ContextFor(data.Rows), start is null ? null : (data.Columns.ToColumns(startWeights), start.Bias));
        return train(problem, data);
    }

    private LinearBinaryModelParameters Deliver(Solution solution, Problem problem, TrainingData data, bool isLast)
    {
        using Problem solved = problem.With(solution.Loss);
        Diagnosis.DescribeResult(solution, solved, data);
        if (isLast && solution.Converged)
        {
            Diagnosis.DescribeScores(solution, Options, problem.Context.Log);
        }

        LinearBinaryModelParameters model = MLNetInternals.CreateModel(_core.Host, data.Columns.ToFeatures(solution.Weights), solution.Bias);
        ModelReports.Attach(model, solution.Report(data.SkippedRows));
        return model;
    }

    private BinaryPredictionTransformer<TModel> Wrap<TModel>(TModel model, IDataView input)
        where TModel : class => MLNetInternals.CreateTransformer(_core.Host, model, input.Schema, Options.FeatureColumnName);

    private static VBuffer<float> WeightsOf(LinearModelParameters modelParameters, TrainingColumns columns)
    {
        VBuffer<float> weights = MLNetInternals.GetWeights(modelParameters);
        string? fault;
        if (weights.Length != columns.FeatureCount)
        {
            fault = $"has {weights.Length} weights, but column '{columns.Features.Name}' has {columns.FeatureCount} features. Featurise the new data with the transformers that were fitted for that model";
        }
        else if (ScanKernels.CountNonZeros(weights.GetValues()) < 0 || !float.IsFinite(modelParameters.Bias))
        {
            fault = "has a NaN or infinite weight";
        }
        else
        {
            fault = null;
        }

        if (!(fault is null))
        {
            throw new ArgumentException($"The model to start from {fault}.", nameof(modelParameters));
        }

        return weights;
    }
}
