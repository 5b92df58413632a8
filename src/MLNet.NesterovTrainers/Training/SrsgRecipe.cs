namespace MLNet.NesterovTrainers.Training;

/// <summary>A point on the L1 path: the one that is given, the default, the best by cross-validation, or the last within a budget.</summary>
internal sealed class SrsgRecipe(NesterovTrainerOptions options, float? l1, float l2, int? budget) : Recipe(options, budget)
{
    protected override bool IsLambdaGiven => l1 is not null || l2 > 0;

    public override Penalty PenaltyAt(float strength) => Penalty.ElasticNet(strength, l2);

    public override Penalty PenaltyFor(Problem problem) => PenaltyAt(l1 ?? problem.Strengths.DefaultL1);

    public override float[] Candidates(Problem problem) => new L1Path(problem, l2).Candidates();

    public override Solution Solve(Problem problem, float? searched)
    {
        if (Budget is int most)
        {
            return new L1Path(problem, l2).WithinBudget(most, l1 ?? searched);
        }

        return base.Solve(problem, searched);
    }

    public Solution[] TracePath(Problem problem, int points) => WithAutomaticLoss(problem, isCostly: true, each => new L1Path(each, l2).Trace(points, l1));
}
