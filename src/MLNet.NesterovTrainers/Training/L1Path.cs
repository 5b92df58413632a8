namespace MLNet.NesterovTrainers.Training;

/// <summary>Walks a problem down the strengths of λ₁, from where its model is empty.</summary>
internal sealed class L1Path(Problem problem, float l2)
{
    private const double Descent = 0.5;

    // The search for a budget stops when the strengths that fit it and break it are this close.
    private const double BudgetResolution = 1.02;

    public Penalty PenaltyAt(float l1) => Penalty.ElasticNet(l1, l2);

    /// <summary>The strengths for cross-validation to try, strongest first.</summary>
    public float[] Candidates() => Strengths.Sequence(problem.Strengths.EmptyL1, problem.Strengths.LeastL1(problem.Strengths.EmptyL1), Strengths.CandidateCount);

    /// <summary>Solves at a geometric sequence of strengths. It ends at <paramref name="last"/> if that is above zero.</summary>
    public Solution[] Trace(int count, float? last)
    {
        float floor = last > 0 ? last.Value : problem.Strengths.LeastL1(problem.Strengths.EmptyL1);
        Solution first = Descend(0, floor).Within;
        double start = first.Penalty.L1Regularization;
        if (start <= floor)
        {
            // The model is empty all the way to the end.
            return Array.ConvertAll(Strengths.Sequence(floor / Descent, floor, count), l1 => first with { Penalty = PenaltyAt(l1) });
        }

        float[] strengths = Strengths.Sequence(start, last > 0 ? floor : problem.Strengths.LeastL1((float)start), count);
        return [first, .. strengths.Skip(1).Select(Solve)];
    }

    /// <summary>The least regularised solution found with at most <paramref name="budget"/> weights, at or above <paramref name="least"/>.</summary>
    public Solution WithinBudget(int budget, float? least)
    {
        float floor = least > 0 ? least.Value : problem.Strengths.LeastL1(problem.Strengths.EmptyL1);
        (Solution within, double beyond) = Descend(budget, floor);
        while (beyond > 0 && within.Penalty.L1Regularization > BudgetResolution * beyond)
        {
            float l1 = Strengths.ToFloat(Math.Sqrt(within.Penalty.L1Regularization * beyond));
            if (l1 <= beyond || l1 >= within.Penalty.L1Regularization)
            {
                break;
            }

            Solution middle = Solve(l1);
            (within, beyond) = middle.NonZeros <= budget ? (middle, beyond) : (within, l1);
        }

        return within;
    }

    /// <summary>Lowers λ₁ until the model breaks the budget. Returns the solution before that, and the strength that broke it, or zero.</summary>
    private (Solution Within, double Beyond) Descend(int budget, float floor)
    {
        float l1 = Math.Max(problem.Strengths.EmptyL1, floor);
        Solution within = problem.Empty(PenaltyAt(l1));
        while (l1 > floor)
        {
            l1 = Math.Max((float)(l1 * Descent), floor);
            Solution next = Solve(l1);
            if (next.NonZeros > budget)
            {
                return (within, l1);
            }

            within = next;
        }

        return (within, 0);
    }

    private Solution Solve(float l1)
    {
        Solution solution = problem.Solve(PenaltyAt(l1));
        problem.Context.Log.Detail($"L1 {l1:G4} leaves {solution.NonZeros} non-zero weights after {solution.Passes} passes.");
        return solution;
    }
}
