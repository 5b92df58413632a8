using Microsoft.ML.Runtime;
using MLNet.NesterovTrainers.Optimization;

namespace MLNet.NesterovTrainers.Training;

/// <summary>A point on the L1 path: the one that is given, the default, the best by cross-validation, or the last within a budget.</summary>
internal sealed class SrsgRecipe(IHostEnvironment environment, NesterovTrainerOptions options, float? l1, float l2, int? budget) : Recipe(environment, "NesterovSrsg", options, budget)
{
    protected override bool IsStrengthGiven => l1 is not null || l2 > 0;

    public override Penalty StrengthsAt(float strength) => Penalty.ElasticNet(strength, l2);

    public override Penalty StrengthsFor(DefaultStrengths defaults, FitContext context) => StrengthsAt(l1 ?? defaults.L1);

    public override float[] Candidates(Objective objective, FitContext context)
    {
        using var path = new L1Path(objective, context, l2);
        return path.Candidates();
    }

    public override Solution Solve(Objective objective, FitContext context, float? searched, LinearModel? start)
    {
        if (Budget is not int most)
        {
            return base.Solve(objective, context, searched, start);
        }

        using var path = new L1Path(objective, context, l2, start);
        return path.WithinBudget(most, l1 ?? searched);
    }

    /// <summary>The whole path, with the loss that is fixed; or else with the hinge, unless most of its models collapse.</summary>
    public Solution[] TracePath(Objective objective, FitContext context, int points)
    {
        Solution[] TraceWith(NesterovLoss loss)
        {
            using var path = new L1Path(objective with { LossKind = loss }, context, l2);
            return path.Trace(points, l1);
        }

        if (FixedLoss is NesterovLoss fixedLoss)
        {
            return TraceWith(fixedLoss);
        }

        if (!DefaultFitCollapses(objective, context))
        {
            // The first model of a path is empty by design.
            Solution[] hinge = TraceWith(NesterovLoss.Hinge);
            if (2 * hinge.Skip(1).Count(solution => solution.HasCollapsed) < hinge.Length)
            {
                return hinge;
            }
        }

        Diagnosis.DescribeFallback(context.Log);
        return TraceWith(NesterovLoss.SquaredHinge);
    }
}
