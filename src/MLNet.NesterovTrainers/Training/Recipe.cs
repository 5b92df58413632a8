namespace MLNet.NesterovTrainers.Training;

/// <summary>How a trainer's options turn a problem into one solution: which loss, which λ, and which columns.</summary>
internal abstract class Recipe(NesterovTrainerOptions options, int? budget)
{
    public NesterovTrainerOptions Options { get; } = options;

    /// <summary>The most weights that a model may have.</summary>
    public int? Budget { get; } = budget;

    /// <summary>The loss that the options fix, or null if it is automatic. A λ that is given belongs to the hinge.</summary>
    public NesterovLoss? FixedLoss => Options.Loss ?? (IsLambdaGiven || Options.Method == NesterovMethod.Stochastic ? NesterovLoss.Hinge : null);

    protected abstract bool IsLambdaGiven { get; }

    /// <summary>The penalty at one value of the λ that the trainer is about.</summary>
    public abstract Penalty PenaltyAt(float strength);

    /// <summary>The penalty that is given, or else the default.</summary>
    public abstract Penalty PenaltyFor(Problem problem);

    /// <summary>The strengths for a search to try, strongest first.</summary>
    public abstract float[] Candidates(Problem problem);

    /// <summary>A fresh problem on the columns that the model may use.</summary>
    public virtual Problem Prepare(Problem problem) => problem.With(problem.LossKind);

    /// <summary>Solves a prepared problem with its own loss, given the strength that a search chose, if any.</summary>
    public virtual Solution Solve(Problem problem, float? searched) => problem.Solve(searched is float strength ? PenaltyAt(strength) : PenaltyFor(problem));

    /// <summary>Solves with the loss that is fixed; or else with the hinge, unless that collapses.</summary>
    /// <param name="problem">The problem with the fixed loss, or with the hinge.</param>
    public Solution Train(Problem problem)
    {
        using Problem prepared = Prepare(problem);
        return WithAutomaticLoss(prepared, isCostly: Options.RegularizationSearch != RegularizationSearch.None, each => [Solve(each, CrossValidation.Choose(each, this))])[0];
    }

    /// <summary>Gives one loss to some solutions. Before costly work, one default fit tells whether the hinge is worth trying.</summary>
    protected Solution[] WithAutomaticLoss(Problem problem, bool isCostly, Func<Problem, Solution[]> solve)
    {
        if (FixedLoss is not null)
        {
            return solve(problem);
        }

        if (!(isCostly && DefaultFitCollapses(problem)) && solve(problem) is var solutions && !MostlyCollapsed(solutions))
        {
            return solutions;
        }

        problem.Dispose();
        problem.Context.Log.Info($"The hinge model has collapsed: it gives many rows of both classes the same score. The squared hinge is used instead.");
        using Problem squared = problem.With(NesterovLoss.SquaredHinge);
        return solve(squared);
    }

    // The first model of a path is empty by design.
    private static bool MostlyCollapsed(Solution[] solutions)
    {
        if (solutions.Length == 1)
        {
            return solutions[0].HasCollapsed;
        }

        return 2 * solutions.Skip(1).Count(solution => solution.HasCollapsed) >= solutions.Length;
    }

    private bool DefaultFitCollapses(Problem problem)
    {
        using Problem probe = problem.With(NesterovLoss.Hinge);
        return probe.Solve(PenaltyFor(probe)).HasCollapsed;
    }
}
