using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using Microsoft.ML.Trainers;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>What both trainers do around solving: a view becomes a <see cref="Problem"/>, and its solutions become ML.NET models.</summary>
internal sealed class TrainerCore
{
    private readonly IHost _host;
    private readonly NesterovTrainerOptions _options;
    private readonly SolverSettings _settings;

    // A stock trainer with the same input and output columns.
    private readonly SdcaNonCalibratedBinaryTrainer _schemaTwin;

    public TrainerCore(BinaryClassificationCatalog.BinaryClassificationTrainers catalog, string name, NesterovTrainerOptions options, bool projects)
    {
        _host = MLNetInternals.GetEnvironment(catalog).Register(name);
        _options = options;
        _schemaTwin = catalog.SdcaNonCalibrated(options.LabelColumnName, options.FeatureColumnName, options.ExampleWeightColumnName);
        _settings = new SolverSettings
        {
            Method = options.Method,
            FitBias = options.FitBias,
            Tolerance = options.ConvergenceTolerance,
            MostPasses = options.MaximumNumberOfIterations,
            Seed = options.Seed ?? MLNetInternals.GetSeed(_host),
            Projects = projects,
            BatchSize = options.BatchSize,
            StepScale = options.StepScale,
        };
    }

    public TrainerInfo Info { get; } = MLNetInternals.CreateTrainerInfo();

    public SchemaShape GetOutputSchema(SchemaShape inputSchema) => _schemaTwin.GetOutputSchema(inputSchema);

    public BinaryPredictionTransformer<LinearBinaryModelParameters>[] Fit(IDataView input, LinearModelParameters? start, Func<Problem, Solution[]> train)
    {
        ArgumentNullException.ThrowIfNull(input);
        _options.CancellationToken.ThrowIfCancellationRequested();
        var columns = TrainingColumns.Find(input.Schema, _options.LabelColumnName, _options.FeatureColumnName, _options.ExampleWeightColumnName);
        float[]? startWeights = start is null ? null : WeightsOf(start, columns);
        var workers = new Workers(_options.NumberOfThreads ?? Environment.ProcessorCount, _options.CancellationToken, MLNetInternals.GetCancellation(_host));
        using var log = new TrainingLog(_host, _options.Logger);
        Diagnosis.DescribeOptions(_settings, log);
        using var store = new RowStore(
            _options.MemoryBudgetInBytes ?? (GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2), _options.TemporaryDirectory ?? Path.GetTempPath());
        var data = TrainingData.Read(input, columns, new ClassWeighting(_options.PositiveInstanceWeight, _options.BalanceClasses), store, workers);
        Diagnosis.DescribeData(data, _options.FitBias, log);
        using var problem = new Problem(data.Rows, new ProblemContext(_settings, workers, log, _options.Progress));
        if (start is not null)
        {
            problem.StartFrom(data.Columns.ToColumns(startWeights!), start.Bias);
        }

        return Array.ConvertAll(train(problem), solution =>
        {
            TrainingReport report = solution.Report(data.SkippedRows);
            Diagnosis.DescribeResult(report, solution, problem, data, log);
            LinearBinaryModelParameters model = MLNetInternals.CreateModel(_host, data.Columns.ToFeatures(solution.Weights), solution.Bias);
            ModelReports.Attach(model, report);
            return MLNetInternals.CreateTransformer(_host, model, input.Schema, _options.FeatureColumnName);
        });
    }

    private static float[] WeightsOf(LinearModelParameters modelParameters, TrainingColumns columns)
    {
        float[] weights = [.. modelParameters.Weights];
        string? fault = weights.Length != columns.FeatureCount
            ? $"has {weights.Length} weights, but column '{columns.Features.Name}' has {columns.FeatureCount} features. Featurise the new data with the transformers that were fitted for that model"
            : !Array.TrueForAll(weights, float.IsFinite) || !float.IsFinite(modelParameters.Bias) ? "has a NaN or infinite weight"
            : null;
        return fault is null ? weights : throw new ArgumentException($"The model to start from {fault}.", nameof(modelParameters));
    }
}
