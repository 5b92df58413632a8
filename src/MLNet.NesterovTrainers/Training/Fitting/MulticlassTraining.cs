using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>
/// What the multiclass trainers do: read a view once, solve each class against the rest, and make one ML.NET model of
/// the solutions.
/// </summary>
internal sealed class MulticlassTraining
{
    private readonly MulticlassClassificationCatalog.MulticlassClassificationTrainers _catalog;
    private readonly Recipe _recipe;

    public MulticlassTraining(
        MulticlassClassificationCatalog.MulticlassClassificationTrainers catalog, Recipe recipe)
    {
        float positiveWeight = recipe.Options.PositiveInstanceWeight;
        Require.That(
            positiveWeight,
            positiveWeight == 1,
            "is for two classes. Set BalanceClasses or ExampleWeightColumnName instead",
            nameof(NesterovTrainerOptions.PositiveInstanceWeight));
        _catalog = catalog;
        _recipe = recipe;
    }

    private NesterovTrainerOptions Options => _recipe.Options;

    /// <summary>Asks a stock trainer that has the same input and output columns.</summary>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        TrainingColumns.Check(inputSchema, Options, keyLabel: true);
        return _catalog
            .SdcaNonCalibrated(Options.LabelColumnName, Options.FeatureColumnName, Options.ExampleWeightColumnName)
            .GetOutputSchema(inputSchema);
    }

    public MulticlassPredictionTransformer<LinearMulticlassModelParameters> Fit(IDataView input)
    {
        using var context = new FitContext(_recipe.Setup, input, FindColumns(input));
        ClassObjectives objectives = Resolve(context);
        float? searched = StrengthSearch.Choose(objectives, _recipe, context);
        ClassModel[] classes = new ClassFits(objectives, _recipe, searched, measuresScale: false).Run(context);
        return Wrap<LinearMulticlassModelParameters>(classes, input);
    }

    public MulticlassPredictionTransformer<MaximumEntropyModelParameters> FitWithProbabilities(IDataView input)
    {
        using var context = new FitContext(_recipe.Setup, input, FindColumns(input));
        ClassObjectives objectives = Resolve(context);
        float? searched = StrengthSearch.Choose(objectives, _recipe, context);
        ClassModel[] classes = new ClassFits(objectives, _recipe, searched, measuresScale: true).Run(context);
        SoftmaxScaling scaling = FitScaling(objectives, classes, context);
        if (context.Rules.LimitsSizes)
        {
            // The slopes multiply the weights, so the classes are solved again within narrower limits. That changes the
            // slopes a little.
            ClassObjectives narrowed = objectives.BeforeScalingBy(scaling.Slopes);
            classes = new ClassFits(narrowed, _recipe, searched, measuresScale: true).Run(context);
            scaling = FitScaling(narrowed, classes, context);
            narrowed = objectives.BeforeScalingBy(scaling.Slopes);
            classes = new ClassFits(narrowed, _recipe, searched, measuresScale: false).Run(context);
        }

        string[] names = NamesOf(context.Data.Source);
        for (int place = 0; place < objectives.Positives.Length; place++)
        {
            int label = objectives.Positives[place];
            FeatureModel scaled = classes[label].Model.Rescaled(scaling.Slopes[place], scaling.Offsets[place]);
            VBuffer<float> allowed = context.Rules.ForClass(names[label]).Project(scaled.Weights);
            classes[label] = classes[label] with { Model = scaled with { Weights = allowed } };
        }

        return Wrap<MaximumEntropyModelParameters>(classes, input);
    }

    public MulticlassPredictionTransformer<LinearMulticlassModelParameters> Update(
        IDataView newData, LinearMulticlassModelParameters modelParameters, long numberOfEarlierRows)
    {
        ArgumentNullException.ThrowIfNull(newData);
        ArgumentNullException.ThrowIfNull(modelParameters);
        Require.AtLeast(numberOfEarlierRows, 0);
        var columns = TrainingColumns.Find(newData.Schema, Options, keyLabel: true);
        var update = new MulticlassUpdate(_recipe, columns, modelParameters, numberOfEarlierRows);
        using var context = new FitContext(_recipe.Setup, newData, columns);
        return Wrap<LinearMulticlassModelParameters>(update.Run(context), newData);
    }

    private static string[] NamesOf(TrainingColumns columns) => ClassNames.Of(columns.Label, columns.ClassCount);

    private SoftmaxScaling FitScaling(ClassObjectives objectives, ClassModel[] classes, FitContext context)
    {
        var scores = new OutOfFoldScores(objectives, classes, _recipe, context);
        Diagnosis.DescribeCalibrationRows(scores.Observations, context.Log);
        return new SoftmaxScaling(scores, context.Workers);
    }

    private TrainingColumns FindColumns(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        var columns = TrainingColumns.Find(input.Schema, Options, keyLabel: true)
            .WithSamplingKey(input.Schema, Options);
        if (columns.ClassCount < 2)
        {
            throw new InvalidOperationException(
                $"The key of label column '{columns.Label.Name}' has only one value, "
                + "and a multiclass model needs at least two.");
        }

        RuleClasses.RequireKnown(Options, columns.Label, NamesOf(columns));
        return columns;
    }

    private ClassObjectives Resolve(FitContext context)
    {
        context.Data.ThrowIfEmpty();
        string[] names = NamesOf(context.Data.Source);
        ClassObjectives objectives = ObjectiveResolver.ResolveClasses(context, _recipe.LossWithoutFallback, names);
        Diagnosis.DescribeClasses(objectives.Counts, names, context);
        return objectives;
    }

    private MulticlassPredictionTransformer<TModel> Wrap<TModel>(ClassModel[] classes, IDataView input)
        where TModel : LinearMulticlassModelParametersBase
    {
        VBuffer<float>[] weights = Array.ConvertAll(classes, each => each.Model.Weights);
        float[] biases = Array.ConvertAll(classes, each => each.Model.Bias);
        string[]? names = ClassNames.Given(input.Schema[Options.LabelColumnName]);
        TModel model = MLNetInternals.CreateMulticlassModel<TModel>(_recipe.Setup.Host, weights, biases, names);
        ModelReports.Attach(model, Array.ConvertAll(classes, each => each.Report));
        return MLNetInternals.CreateMulticlassTransformer(
            _recipe.Setup.Host, model, input.Schema, Options.FeatureColumnName, Options.LabelColumnName);
    }
}
