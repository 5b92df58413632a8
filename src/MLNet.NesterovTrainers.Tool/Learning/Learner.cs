using Microsoft.ML;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>Learns a card with probabilities from the rows of a table, and from nothing else.</summary>
internal static class Learner
{
    /// <param name="table">The rows.</param>
    /// <param name="recipe">How to learn.</param>
    /// <param name="warnings">Gets the library's warnings, in the tool's words.</param>
    public static Scorecard Fit(LabelledTable table, Recipe recipe, List<string> warnings)
    {
        var ml = new MLContext(seed: 1);
        Advice.Collect(ml, warnings);
        ColumnsView rows = table.ToView();
        IEstimator<ITransformer> trainer = TrainerOf(ml, OptionsOf(table, recipe), table.Classes.Length);
        ITransformer model = TableFeatures.Of(ml, table, recipe.SearchesForPairs).Append(trainer).Fit(rows);

        // That warning goes by a probability of one half. The tool may have another threshold, and has its own.
        warnings.RemoveAll(warning => warning.Contains("for every training row", StringComparison.Ordinal));
        Scorecard card = model.GetScorecard(rows.Schema);
        return recipe.Threshold is double threshold ? card.WithProbabilityThreshold(threshold) : card;
    }

    private static NesterovTrainerOptions OptionsOf(LabelledTable table, Recipe recipe)
    {
        NesterovTrainerOptions options = recipe.Trainer == TrainerKind.Psg
            ? new NesterovPsgTrainer.Options { L2Regularization = recipe.L2, MaximumNonZeroWeights = recipe.Budget }
            : new NesterovSrsgTrainer.Options
            {
                L1Regularization = recipe.L1,
                L2Regularization = recipe.L2 ?? 0,
                MaximumNonZeroWeights = recipe.Budget,
            };

        // The squared hinge ranks better on a table's terms. The paper's methods keep the paper's loss.
        bool isTable = table.Format.Layout != FileLayout.LibSvm;
        bool squares = isTable && recipe.Method == NesterovMethod.Certified;
        options.Loss = recipe.Loss ?? (squares ? NesterovLoss.SquaredHinge : null);
        options.Method = recipe.Method;
        options.MaximumNumberOfIterations = recipe.Passes;
        options.ConvergenceTolerance = recipe.Tolerance ?? options.ConvergenceTolerance;
        options.StandardizeFeatures = recipe.Standardizes;
        options.FeatureRules = CurveRules.Of(table, recipe);
        options.ExampleWeightColumnName = table.Weights is null ? null : LabelledTable.WeightName;
        options.SamplingKeyColumnName = table.SamplingKeys is null ? null : LabelledTable.SamplingKeyName;
        return options;
    }

    private static IEstimator<ITransformer> TrainerOf(MLContext ml, NesterovTrainerOptions options, int classes)
    {
        var binary = ml.BinaryClassification.Trainers;
        var multiclass = ml.MulticlassClassification.Trainers;
        if (options is NesterovPsgTrainer.Options psg)
        {
            return classes == 2
                ? binary.NesterovPsg(psg).WithProbabilities()
                : multiclass.NesterovPsg(psg).WithProbabilities();
        }

        var srsg = (NesterovSrsgTrainer.Options)options;
        return classes == 2
            ? binary.NesterovSrsg(srsg).WithProbabilities()
            : multiclass.NesterovSrsg(srsg).WithProbabilities();
    }
}
