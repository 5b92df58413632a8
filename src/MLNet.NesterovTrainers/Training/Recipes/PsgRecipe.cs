using Microsoft.ML.Runtime;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Optimization.Selection;

namespace MLNet.NesterovTrainers.Training;

/// <summary>
/// The SVM at a λ₂ that is given, the default, or the best by cross-validation; on all columns, or on the best few.
/// </summary>
internal sealed class PsgRecipe(IHostEnvironment environment, NesterovTrainerOptions options, float? l2, int? budget)
    : Recipe(new TrainerSetup(environment, "NesterovPsg", options, budget, projects: true))
{
    protected override bool IsStrengthGiven => l2 is not null;

    public override Penalty StrengthsAt(float strength) => Penalty.ElasticNet(0, strength);

    public override float StrengthOf(Penalty strengths) => (float)strengths.L2Regularization;

    public override Penalty StrengthsFor(DefaultStrengths defaults, FitContext context) =>
        StrengthsAt(l2 ?? (BudgetBinds(context) ? defaults.BudgetL2() : defaults.L2));

    public override float[] Candidates(ObjectiveFamily family, FitContext context) =>
        new DefaultStrengths(family).L2Candidates();

    /// <summary>
    /// Excludes all columns but the best. The choice is made afresh from the objective's own rows, so that a fold's
    /// never sees those that judge it.
    /// </summary>
    public override ObjectiveFamily ChooseColumns(ObjectiveFamily family, FitContext context)
    {
        if (!BudgetBinds(context) || family.IsTrivial)
        {
            return family;
        }

        int round = 0;
        double observations = context.Data.Patterns.Observations.Sum() * family.Rows.Count / context.Data.Rows.Count;
        using var selection = new ForwardSelection(family, observations, context.Workers);
        int[] chosen = selection.Choose(Budget!.Value, (count, loss) =>
        {
            round++;
            context.Log.Detail($"Selection round {round}: {count} features, logistic objective {loss:G6}.");
            context.Announce(Penalty.None, round, new Certificate(loss, 0), count);
        });
        return family.RestrictedTo(chosen);
    }

    private bool BudgetBinds(FitContext context) => Budget < context.Data.Rows.Width;
}
