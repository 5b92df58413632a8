namespace MLNet.NesterovTrainers.Training;

/// <summary>Walks a problem down the strengths of λ₁, from where its model is empty.</summary>
internal sealed class L1Path(Problem problem, float l2)
{
    private const double Descent = 0.5;

    // These bring the strengths that keep a budget and break it within about 1% of each other.
    private const int Bisections = 6;

    /// <summary>The strengths for cross-validation to try, strongest first.</summary>
    public float[] Candidates() => Strengths.Sequence(problem.Strengths.EmptyL1, Floor(null), Strengths.CandidateCount);

    /// <summary>An empty model, then a geometric sequence from the first that is not empty. It ends at <paramref name="last"/> if that is above zero.</summary>
    public Solution[] Trace(int count, float? last)
    {
        float floor = Floor(last);
        (Solution empty, Solution? first) = Descend(0, floor);
        if (first is null)
        {
            return Array.ConvertAll(Strengths.Sequence(floor / Descent, floor, count), l1 => empty with { Penalty = PenaltyAt(l1) });
        }

        float end = last > 0 ? floor : problem.Strengths.LeastL1(L1Of(empty));
        if (count == 2 || L1Of(first) <= end)
        {
            return [empty, .. Strengths.Sequence(L1Of(empty), end, count).Skip(1).Select(Solve)];
        }

        return [empty, first, .. Strengths.Sequence(L1Of(first), end, count - 1).Skip(1).Select(Solve)];
    }

    /// <summary>The least regularised solution found with at most <paramref name="budget"/> weights, at or above <paramref name="least"/>.</summary>
    public Solution WithinBudget(int budget, float? least)
    {
        (Solution within, Solution? beyond) = Descend(budget, Floor(least));
        for (int step = 0; beyond is not null && step < Bisections; step++)
        {
            Solution middle = Solve(Strengths.ToFloat(Math.Sqrt((double)L1Of(within) * L1Of(beyond))));
            (within, beyond) = middle.NonZeros <= budget ? (middle, beyond) : (within, middle);
        }

        if (beyond is null || 2 * within.NonZeros >= budget)
        {
            return within;
        }

        return within with
        {
            Warning = $"The model has {within.NonZeros} of the {budget} weights allowed, because the next one on the L1 path has {beyond.NonZeros}. MaximumNonZeroWeights on NesterovPsg chooses features one by one, and uses the whole budget.",
        };
    }

    private Penalty PenaltyAt(float l1) => Penalty.ElasticNet(l1, l2);

    private static float L1Of(Solution solution) => (float)solution.Penalty.L1Regularization;

    private float Floor(float? given)
    {
        if (given > 0)
        {
            return given.Value;
        }

        return problem.Strengths.LeastL1(problem.Strengths.EmptyL1);
    }

    /// <summary>Lowers λ₁ until the model breaks the budget. Returns the solution before that, and the one that broke it, if any did.</summary>
    private (Solution Within, Solution? Beyond) Descend(int budget, float floor)
    {
        Solution within = problem.Empty(PenaltyAt(Math.Max(problem.Strengths.EmptyL1, floor)));
        while (L1Of(within) > floor)
        {
            Solution next = Solve(Math.Max((float)(L1Of(within) * Descent), floor));
            if (next.NonZeros > budget)
            {
                return (within, next);
            }

            within = next;
        }

        return (within, null);
    }

    private Solution Solve(float l1)
    {
        Solution solution = problem.Solve(PenaltyAt(l1));
        problem.Context.Log.Detail($"L1 {l1:G4} leaves {solution.NonZeros} non-zero weights after {solution.Passes} passes.");
        return solution;
    }
}
