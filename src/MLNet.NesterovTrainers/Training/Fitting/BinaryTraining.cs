using Microsoft.ML;
using Microsoft.ML.Calibrators;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using Microsoft.ML.Trainers;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>
/// What the binary trainers do around solving: a view becomes an <see cref="ObjectiveFamily"/>, and its solutions
/// become ML.NET models.
/// </summary>
internal sealed class BinaryTraining
{
    private readonly BinaryClassificationCatalog.BinaryClassificationTrainers _catalog;
    private readonly Recipe _recipe;

    public BinaryTraining(BinaryClassificationCatalog.BinaryClassificationTrainers catalog, Recipe recipe)
    {
        RuleClasses.RequireNone(recipe.Options);
        _catalog = catalog;
        _recipe = recipe;
    }

    private NesterovTrainerOptions Options => _recipe.Options;

    private IHost Host => _recipe.Setup.Host;

    /// <summary>Asks a stock trainer that has the same input and output columns.</summary>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema, bool withProbabilities)
    {
        TrainingColumns.Check(inputSchema, Options, keyLabel: false);
        string? weights = Options.ExampleWeightColumnName;
        IEstimator<ITransformer> stock = withProbabilities
            ? _catalog.SdcaLogisticRegression(Options.LabelColumnName, Options.FeatureColumnName, weights)
            : _catalog.SdcaNonCalibrated(Options.LabelColumnName, Options.FeatureColumnName, weights);
        return stock.GetOutputSchema(inputSchema);
    }

    public BinaryPredictionTransformer<LinearBinaryModelParameters> Fit(IDataView input, LinearModelParameters? start)
    {
        TrainingColumns columns = FindColumns(input);
        FeatureModel? startModel = start is null ? null : FeatureModel.Given(start, columns);
        using var context = new FitContext(_recipe.Setup, input, columns);
        ObjectiveFamily family = Resolve(context);
        Solution solution = BinaryFit.Run(family, _recipe, context, startModel?.ToColumns(context.Data.Columns));
        return Wrap(Deliver(solution, family, context, describesScores: true), input);
    }

    /// <summary>Makes a model of each solution that a path gives.</summary>
    public BinaryPredictionTransformer<LinearBinaryModelParameters>[] FitPath(
        IDataView input, Func<ObjectiveFamily, FitContext, Solution[]> trace)
    {
        using var context = new FitContext(_recipe.Setup, input, FindColumns(input));
        ObjectiveFamily family = Resolve(context);
        Solution[] solutions = trace(family, context);
        int last = solutions.Length - 1;
        return [.. solutions.Select((solution, k) => Wrap(Deliver(solution, family, context, k == last), input))];
    }

    public BinaryPredictionTransformer<CalibratedModelParametersBase<LinearBinaryModelParameters, PlattCalibrator>>
        FitWithProbabilities(IDataView input)
    {
        using var context = new FitContext(_recipe.Setup, input, FindColumns(input));
        ObjectiveFamily family = Resolve(context);
        var fit = new BinaryFitWithFolds(family, _recipe);
        (Solution solution, double[] heldOutScores) = fit.Run(context);
        LinearBinaryModelParameters model = Deliver(solution, family, context, describesScores: false);
        var scaling = PlattScaling.Fit(heldOutScores, context);
        var calibrated = MLNetInternals.CreateCalibratedModel(Host, model, -scaling.Slope, -scaling.Offset);
        float threshold = ThresholdOf(calibrated.Calibrator, context.Log);

        // What the model predicts goes by that threshold, and no longer by the sign of a score.
        ScoreTally fromThreshold = default;
        foreach (double score in fit.TrainingScores)
        {
            fromThreshold.Add(signedWeight: 1, score - threshold);
        }

        bool? onlyPrediction = family.Rows.HasBothClasses ? fromThreshold.OnlyPrediction : null;
        Diagnosis.DescribeScores(solution with { OnlyPrediction = onlyPrediction }, Options, context.Log);
        return Wrap(calibrated, input, threshold);
    }

    public BinaryPredictionTransformer<LinearBinaryModelParameters> Update(
        IDataView newData, LinearModelParameters modelParameters, long numberOfEarlierRows)
    {
        ArgumentNullException.ThrowIfNull(newData);
        ArgumentNullException.ThrowIfNull(modelParameters);
        Require.AtLeast(numberOfEarlierRows, 0);
        var columns = TrainingColumns.Find(newData.Schema, Options, keyLabel: false);
        var earlier = FeatureModel.Given(modelParameters, columns);
        ModelUpdate.Check(_recipe, earlier);

        using var context = new FitContext(_recipe.Setup, newData, columns);
        ObjectiveFamily? family = context.Data.Rows.Count == 0
            ? null
            : ObjectiveResolver.Resolve(context, _recipe.LossWithoutFallback, hasEarlierRows: numberOfEarlierRows > 0);
        int minorityRows = Math.Min(context.Data.Rows.CountOf(0), context.Data.Rows.CountOf(1));
        if (family is not null && numberOfEarlierRows > 0)
        {
            Diagnosis.DescribeBatch(hasOneClass: minorityRows == 0, context);
        }

        var update = new ModelUpdate(_recipe, context, earlier, numberOfEarlierRows);
        (FeatureModel updated, TrainingReport report) = update.Run(family, minorityRows);
        LinearBinaryModelParameters model = MLNetInternals.CreateModel(Host, updated.Weights, updated.Bias);
        ModelReports.Attach(model, report);
        return Wrap(model, newData);
    }

    private TrainingColumns FindColumns(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        return TrainingColumns.Find(input.Schema, Options, keyLabel: false).WithSamplingKey(input.Schema, Options);
    }

    private ObjectiveFamily Resolve(FitContext context)
    {
        context.Data.ThrowIfEmpty();
        Diagnosis.DescribeClasses(context.Data, Options.FitBias, context.Log);
        return ObjectiveResolver.Resolve(context, _recipe.FixedLoss ?? NesterovLoss.Hinge);
    }

    /// <summary>The score above which a model with probabilities predicts true.</summary>
    private float ThresholdOf(PlattCalibrator calibrator, TrainingLog log)
    {
        if (!Options.BalanceClasses && Options.PositiveInstanceWeight == 1)
        {
            return PlattScaling.EvenOddsScore(calibrator);
        }

        double probability = calibrator.PredictProbability(0);
        const string Kept = "Class weights are set, so PredictedLabel keeps their threshold";
        log.Info($"{Kept}: Score above 0, which is Probability above {probability:G3}, not above 0.5.");
        return 0;
    }

    private LinearBinaryModelParameters Deliver(
        Solution solution, ObjectiveFamily family, FitContext context, bool describesScores)
    {
        Diagnosis.DescribeResult(solution, family with { LossKind = solution.Loss }, context);
        if (describesScores)
        {
            Diagnosis.DescribeScores(solution, Options, context.Log);
        }

        var fitted = FeatureModel.Of(solution.Model, context.Data.Columns);
        LinearBinaryModelParameters model = MLNetInternals.CreateModel(Host, fitted.Weights, fitted.Bias);
        ModelReports.Attach(model, solution.Report(context.Data.SkippedRows));
        return model;
    }

    private BinaryPredictionTransformer<TModel> Wrap<TModel>(TModel model, IDataView input, float threshold = 0)
        where TModel : class =>
        MLNetInternals.CreateTransformer(Host, model, input.Schema, Options.FeatureColumnName, threshold);
}
