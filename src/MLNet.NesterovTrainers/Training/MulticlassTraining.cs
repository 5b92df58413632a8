using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>What the multiclass trainers do: read a view once, solve each class against the rest, and make one ML.NET model of the solutions.</summary>
internal sealed class MulticlassTraining
{
    // Far below any real score, so that a class without rows is never predicted.
    private const float AbsentClassBias = -1e6f;

    private readonly MulticlassClassificationCatalog.MulticlassClassificationTrainers _catalog;
    private readonly TrainerCore _core;

    public MulticlassTraining(MulticlassClassificationCatalog.MulticlassClassificationTrainers catalog, Recipe recipe)
    {
        float positiveWeight = recipe.Options.PositiveInstanceWeight;
        Require.That(positiveWeight, positiveWeight == 1, "is for two classes. Set BalanceClasses or ExampleWeightColumnName instead", nameof(NesterovTrainerOptions.PositiveInstanceWeight));
        _catalog = catalog;
        _core = new TrainerCore(MLNetInternals.GetEnvironment(catalog), recipe);
    }

    private NesterovTrainerOptions Options => _core.Options;

    // Against the rest, each class is rare and overlaps the others, which is where the hinge collapses.
    private NesterovLoss Loss => _core.Recipe.FixedLoss ?? NesterovLoss.SquaredHinge;

    /// <summary>Asks a stock trainer that has the same input and output columns.</summary>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        TrainingColumns.Check(inputSchema, Options, keyLabel: true);
        return _catalog.SdcaNonCalibrated(Options.LabelColumnName, Options.FeatureColumnName, Options.ExampleWeightColumnName).GetOutputSchema(inputSchema);
    }

    public MulticlassPredictionTransformer<LinearMulticlassModelParameters> Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        var columns = TrainingColumns.Find(input.Schema, Options, keyLabel: true);
        if (columns.ClassCount < 2)
        {
            throw new InvalidOperationException($"The key of label column '{columns.Label.Name}' has only one value, and a multiclass model needs at least two.");
        }

        using FitScope fit = _core.BeginFit();
        TrainingData data = fit.Read(input, columns, ClassWeighting.None);
        data.ThrowIfEmpty(columns);
        var rows = new ClassRows(data.Rows, data.Classes, columns.ClassCount, Options.BalanceClasses);
        string[] names = ClassNames.Of(columns.Label, columns.ClassCount);
        Describe(rows, names, data, fit.Log);

        ProblemContext context = fit.ContextFor(rows.All);
        float? searched = new MulticlassSearch(rows, Loss, _core.Recipe, context).Choose();
        ClassModel[] classes = context.SideBySide(rows.All, names.Length, (k, inner) => Solve(rows, k, searched, data, inner with { Log = inner.Log.About($"Class '{names[k]}'") }));
        if (classes.Count(each => each.HasCollapsed) is > 0 and var collapsed)
        {
            fit.Log.Warning($"The hinge models of {collapsed} classes have collapsed: they give many rows the same score. Set Loss to NesterovLoss.SquaredHinge.");
        }

        LinearMulticlassModelParameters model = MLNetInternals.CreateMulticlassModel(_core.Host, Array.ConvertAll(classes, each => each.Weights), Array.ConvertAll(classes, each => each.Bias));
        ModelReports.Attach(model, Array.ConvertAll(classes, each => each.Report));
        return MLNetInternals.CreateMulticlassTransformer(_core.Host, model, input.Schema, Options.FeatureColumnName, Options.LabelColumnName);
    }

    private static void Describe(ClassRows rows, string[] names, TrainingData data, TrainingLog log)
    {
        log.Info($"Read {rows.All.Count} rows of {names.Length} classes and {data.Columns.FeatureCount} features.");
        if (names.Where((_, k) => rows.Counts[k] == 0).ToArray() is [var first, ..] absent)
        {
            log.Warning($"{absent.Length} of the {names.Length} classes have no training rows, and are never predicted. The first is '{first}'.");
        }
    }

    private ClassModel Solve(ClassRows rows, int positive, float? searched, TrainingData data, ProblemContext context)
    {
        if (rows.Counts[positive] == 0)
        {
            var none = new Solution(Loss, Penalty.None, [], AbsentClassBias, 0, default, 1, Converged: true);
            return new ClassModel(new VBuffer<float>(data.Columns.FeatureCount, 0, [], []), none.Bias, none.Report(data.SkippedRows), HasCollapsed: false);
        }

        using var arena = new Arena();
        using Problem problem = _core.Recipe.Prepare(new Problem(rows.AgainstTheRest(positive, arena), Loss, context));
        Solution solution = _core.Recipe.Solve(problem, searched);
        Diagnosis.DescribeResult(solution, problem, data);
        return new ClassModel(data.Columns.ToFeatures(solution.Weights), solution.Bias, solution.Report(data.SkippedRows), solution.HasCollapsed);
    }

    private sealed record ClassModel(VBuffer<float> Weights, float Bias, TrainingReport Report, bool HasCollapsed);
}
