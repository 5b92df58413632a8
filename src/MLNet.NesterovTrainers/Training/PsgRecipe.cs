using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Optimization.Selection;

namespace MLNet.NesterovTrainers.Training;

/// <summary>The SVM at a λ₂ that is given, the default, or the best by cross-validation; on all columns, or on the best few.</summary>
internal sealed class PsgRecipe(NesterovTrainerOptions options, float? l2, int? budget) : Recipe(options, budget)
{
    protected override bool IsLambdaGiven => l2 is not null;

    public override Penalty PenaltyAt(float strength) => Penalty.ElasticNet(0, strength);

    public override Penalty PenaltyFor(Problem problem) => PenaltyAt(l2 ?? problem.Strengths.DefaultL2);

    public override float[] Candidates(Problem problem) => problem.Strengths.L2Candidates();

    /// <summary>Bars all columns but the best. The choice is made afresh from the problem's own rows, so that a fold's never sees those that judge it.</summary>
    public override Problem Prepare(Problem problem)
    {
        if (Budget is not int most || most >= problem.Rows.Width || problem.IsTrivial)
        {
            return base.Prepare(problem);
        }

        int round = 0;
        using var selection = new ForwardSelection(problem.Rows, problem.Statistics, problem.Context.Workers);
        int[] chosen = selection.Choose(most, (count, loss) =>
        {
            problem.Context.Log.Detail($"Selection round {++round}: {count} features, logistic objective {loss:G6}.");
            problem.Announce(Penalty.None, round, new Certificate(loss, 0), count);
        });
        return problem.With(PenaltyShape.Only(chosen, problem.Rows.Width, problem.Context.Columns.Shape));
    }
}
