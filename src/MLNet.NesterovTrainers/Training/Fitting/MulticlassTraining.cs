using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>What the multiclass trainers do: read a view once, solve each class against the rest, and make one ML.NET model of the solutions.</summary>
internal sealed class MulticlassTraining
{
    private readonly MulticlassClassificationCatalog.MulticlassClassificationTrainers _catalog;
    private readonly Recipe _recipe;

    public MulticlassTraining(MulticlassClassificationCatalog.MulticlassClassificationTrainers catalog, Recipe recipe)
    {
        float positiveWeight = recipe.Options.PositiveInstanceWeight;
        Require.That(positiveWeight, positiveWeight == 1, "is for two classes. Set BalanceClasses or ExampleWeightColumnName instead", nameof(NesterovTrainerOptions.PositiveInstanceWeight));
        _catalog = catalog;
        _recipe = recipe;
    }

    private NesterovTrainerOptions Options => _recipe.Options;

    /// <summary>Asks a stock trainer that has the same input and output columns.</summary>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        TrainingColumns.Check(inputSchema, Options, keyLabel: true);
        return _catalog.SdcaNonCalibrated(Options.LabelColumnName, Options.FeatureColumnName, Options.ExampleWeightColumnName).GetOutputSchema(inputSchema);
    }

    public MulticlassPredictionTransformer<LinearMulticlassModelParameters> Fit(IDataView input)
    {
        using var context = new FitContext(_recipe, input, FindColumns(input));
        ClassModel[] classes = SolveClasses(Resolve(context), context);
        return Wrap(classes, input);
    }

    private static ClassModel[] SolveClasses(ClassObjectives objectives, FitContext context)
    {
        string[] names = ClassNames.Of(context.Data.Source.Label, objectives.Counts.Length);
        Diagnosis.DescribeClasses(objectives.Counts, names, context);
        float? searched = StrengthSearch.Choose(objectives, context);
        ClassModel[] classes = context.SideBySide(names.Length, (k, inner) => SolveClass(objectives, k, searched, inner with { Log = inner.Log.About($"Class '{names[k]}'") }));
        int collapsed = classes.Count(each => each.HasCollapsed);
        if (collapsed > 0)
        {
            context.Log.Warning($"The hinge models of {collapsed} classes have collapsed: they give many rows the same score. Set Loss to NesterovLoss.SquaredHinge.");
        }

        return classes;
    }

    private static ClassModel SolveClass(ClassObjectives objectives, int positive, float? searched, FitContext context)
    {
        if (objectives.Counts[positive] == 0)
        {
            return ClassModel.Absent(objectives.Whole.LossKind, context.Data);
        }

        using var arena = new Arena();
        Objective objective = context.Recipe.ChooseColumns(objectives.Of(positive, arena), context);
        Solution solution = context.Recipe.Solve(objective, context, searched, start: null);
        Diagnosis.DescribeResult(solution, objective, context);
        return ClassModel.Of(solution, context.Data);
    }

    private TrainingColumns FindColumns(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        var columns = TrainingColumns.Find(input.Schema, Options, keyLabel: true).WithSamplingKey(input.Schema, Options);
        if (columns.ClassCount < 2)
        {
            throw new InvalidOperationException($"The key of label column '{columns.Label.Name}' has only one value, and a multiclass model needs at least two.");
        }

        return columns;
    }

    private ClassObjectives Resolve(FitContext context)
    {
        context.Data.ThrowIfEmpty();
        return ClassObjectives.OneVersusRest(ObjectiveResolver.Resolve(context, _recipe.LossWithoutFallback), context.Data);
    }

    private MulticlassPredictionTransformer<LinearMulticlassModelParameters> Wrap(ClassModel[] classes, IDataView input)
    {
        VBuffer<float>[] weights = Array.ConvertAll(classes, each => each.Model.Weights);
        float[] biases = Array.ConvertAll(classes, each => each.Model.Bias);
        LinearMulticlassModelParameters model = MLNetInternals.CreateMulticlassModel(_recipe.Host, weights, biases);
        ModelReports.Attach(model, Array.ConvertAll(classes, each => each.Report));
        return MLNetInternals.CreateMulticlassTransformer(_recipe.Host, model, input.Schema, Options.FeatureColumnName, Options.LabelColumnName);
    }
}
