using MLNet.NesterovTrainers.Optimization;

namespace MLNet.NesterovTrainers.Training;

/// <summary>The order of a two-class fit: choose the columns, the loss and λ, and solve.</summary>
internal static class BinaryFit
{
    /// <summary>Solves with the loss that is fixed; or else with the hinge, unless that collapses.</summary>
    public static Solution Run(ObjectiveFamily family, Recipe recipe, FitContext context, LinearModel? start)
    {
        ObjectiveFamily chosen = recipe.ChooseColumns(family, context);
        bool searches = recipe.Options.RegularizationSearch != RegularizationSearch.None;
        NesterovLoss loss = family.LossKind;

        // A search is costly and is made once, so one default fit tells its loss.
        if (recipe.FixedLoss is null && searches && DefaultFitCollapses(chosen, recipe, context))
        {
            Diagnosis.DescribeFallback(context.Log);
            loss = NesterovLoss.SquaredHinge;
        }

        float? searched = searches
            ? StrengthSearch.Choose(ClassObjectives.Binary(family with { LossKind = loss }), recipe, context)
            : null;
        Solution solution = recipe.Solve(chosen with { LossKind = loss }, context, searched, start);
        if (recipe.FixedLoss is null && solution.HasCollapsed)
        {
            Diagnosis.DescribeFallback(context.Log);
            return recipe.Solve(chosen with { LossKind = NesterovLoss.SquaredHinge }, context, searched, start);
        }

        return solution;
    }

    private static bool DefaultFitCollapses(ObjectiveFamily hinge, Recipe recipe, FitContext context)
    {
        Penalty strengths = recipe.StrengthsFor(new DefaultStrengths(hinge), context);
        using var solver = new ObjectiveSolver(context);
        return solver.Solve(hinge.At(strengths)).HasCollapsed;
    }
}
