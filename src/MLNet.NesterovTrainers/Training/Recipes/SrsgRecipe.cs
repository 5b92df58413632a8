using Microsoft.ML.Runtime;
using MLNet.NesterovTrainers.Optimization;

namespace MLNet.NesterovTrainers.Training;

/// <summary>
/// A point on the L1 path: the one that is given, the default, the best by cross-validation, or the last within a
/// budget.
/// </summary>
internal sealed class SrsgRecipe(
    IHostEnvironment environment, NesterovTrainerOptions options, float? l1, float l2, int? budget)
    : Recipe(new TrainerSetup(environment, "NesterovSrsg", options, budget, projects: false))
{
    protected override bool IsStrengthGiven => l1 is not null || l2 > 0;

    public override Penalty StrengthsAt(float strength) => Penalty.ElasticNet(strength, l2);

    public override float StrengthOf(Penalty strengths) => (float)strengths.L1Regularization;

    public override Penalty StrengthsFor(DefaultStrengths defaults, FitContext context) =>
        StrengthsAt(l1 ?? defaults.L1);

    public override float[] Candidates(ObjectiveFamily family, FitContext context)
    {
        using var path = new L1Path(family, context, l2);
        return path.Candidates();
    }

    public override Solution Solve(ObjectiveFamily family, FitContext context, float? searched, LinearModel? start)
    {
        if (Budget is not int most)
        {
            return base.Solve(family, context, searched, start);
        }

        using var path = new L1Path(family, context, l2, start);
        return path.WithinBudget(most, l1 ?? searched);
    }

    /// <summary>
    /// The whole path, with the loss that is fixed; or else with the hinge, unless the model halfway down collapses.
    /// </summary>
    public Solution[] TracePath(ObjectiveFamily family, FitContext context, int points)
    {
        if (FixedLoss is null)
        {
            // Models collapse from the strong end of a path on, so this one tells whether most do.
            using var probe = new L1Path(family, context, l2);
            if (probe.Halfway(l1).HasCollapsed)
            {
                Diagnosis.DescribeFallback(context.Log);
                family = family with { LossKind = NesterovLoss.SquaredHinge };
            }
        }

        using var path = new L1Path(family, context, l2);
        return path.Trace(points, l1);
    }
}
