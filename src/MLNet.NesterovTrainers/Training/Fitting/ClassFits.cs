using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Optimization.Blocks;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>Fits each class of a key against the rest, on all the rows.</summary>
/// <param name="objectives">The objectives of the classes.</param>
/// <param name="recipe">Chooses the columns and the strengths of each.</param>
/// <param name="searched">The strength that a search chose, if any.</param>
/// <param name="measuresScale">Whether probabilities are to be fitted, which need the scale of the scores.</param>
internal sealed class ClassFits(ClassObjectives objectives, Recipe recipe, float? searched, bool measuresScale)
{
    /// <summary>The model of each class of the key.</summary>
    public ClassModel[] Run(FitContext context)
    {
        string[] names = ClassNames.Of(context.Data.Source.Label, context.Data.Source.ClassCount);
        int[] positives = objectives.Positives;
        Penalty strengths = recipe.FinalStrengths(objectives.Whole, context, searched);
        ClassModel[] fitted = BlockChoice.Suits(positives.Length, objectives.Whole, strengths, context)
            ? FitInBlocks(names, strengths, context)
            : context.SideBySide(
                positives.Length, (k, inner) => FitAlone(positives[k], inner.ForClass(names[positives[k]])));
        int collapsed = fitted.Count(each => each.HasCollapsed);
        if (collapsed > 0)
        {
            const string Advice = "they give many rows the same score. Set Loss to NesterovLoss.SquaredHinge.";
            context.Log.Warning($"The hinge models of {collapsed} classes have collapsed: {Advice}");
        }

        ClassModel ModelOf(int label) => objectives.Counts[label] > 0
            ? fitted[Array.BinarySearch(positives, label)]
            : ClassModel.Absent(objectives.Whole.LossKind, context.Data);

        return [.. Enumerable.Range(0, names.Length).Select(ModelOf)];
    }

    private ClassModel FitAlone(int positive, FitContext context)
    {
        using var arena = new Arena();
        ObjectiveFamily family = recipe.ChooseColumns(objectives.Of(positive, arena), context);
        return Deliver(recipe.Solve(family, context, searched, start: null), family, context);
    }

    private ClassModel[] FitInBlocks(string[] names, Penalty strengths, FitContext context)
    {
        int[] allRows = [.. Enumerable.Range(0, context.Data.Rows.Count)];
        var fitted = new ClassModel[objectives.Positives.Length];
        BlockFit.RunAll(fitted.Length, strengths, context, (k, arena, inner) =>
        {
            int positive = objectives.Positives[k];
            FitContext own = inner.ForClass(names[positive]);
            ObjectiveFamily family = objectives.Of(positive, arena);
            return new BlockMember(
                new SharedProblem(family, allRows),
                [recipe.FinalStrengths(family, own, searched)],
                own.Log,
                (_, solution) => fitted[k] = Deliver(solution, family, own));
        });
        return fitted;
    }

    private ClassModel Deliver(Solution solution, ObjectiveFamily family, FitContext context)
    {
        Diagnosis.DescribeResult(solution, family, context);
        var model = ClassModel.Of(solution, context.Data);
        if (!measuresScale)
        {
            return model;
        }

        double[] scores = solution.ScoresOfAllRows ?? solution.Model.Scores(family.Rows, context.Workers);
        return model with { Scale = ScoreScale.Of(scores, family.Rows, _ => true) };
    }
}
