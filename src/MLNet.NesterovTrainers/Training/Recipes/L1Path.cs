using MLNet.NesterovTrainers.Optimization;

namespace MLNet.NesterovTrainers.Training;

/// <summary>
/// Walks a family of objectives down the strengths of λ₁, from where its model is empty but for the features that are
/// always in.
/// </summary>
internal sealed class L1Path : IDisposable
{
    private const double Descent = 0.5;

    // These bring the strengths that keep a budget and break it within about 1% of each other.
    private const int Bisections = 6;

    // The most times that λ₁ is doubled in search of an empty model.
    private const int MostAscents = 64;

    private readonly ObjectiveFamily _family;
    private readonly ObjectiveSolver _solver;
    private readonly DefaultStrengths _defaults;
    private readonly float _l2;
    private readonly int[] _alwaysIn;

    // A λ₁ at which the model without weights is optimal.
    private readonly float _emptyingL1;

    public L1Path(ObjectiveFamily family, FitContext context, float l2, LinearModel? start = null)
    {
        _family = family;
        _solver = new ObjectiveSolver(context, start);
        _defaults = new DefaultStrengths(family);
        _l2 = l2;
        _alwaysIn = family.Shape.AlwaysIn;
        double emptying = family.IsTrivial ? 0 : EmptyModel.EmptyingL1(family, context.Workers);
        _emptyingL1 = emptying > 0 ? DefaultStrengths.ToFloat(emptying * (1 + 1e-6)) : _defaults.L1;
    }

    /// <summary>The strengths for cross-validation to try, strongest first.</summary>
    public float[] Candidates() =>
        DefaultStrengths.Sequence(_emptyingL1, Floor(null), DefaultStrengths.CandidateCount);

    /// <summary>The solution at the geometric middle of a path.</summary>
    public Solution Halfway(float? last) =>
        Solve(DefaultStrengths.ToFloat(Math.Sqrt((double)_emptyingL1 * Floor(last))));

    /// <summary>
    /// An empty model, then a geometric sequence from the first that is not empty. It ends at <paramref name="last"/>
    /// if that is above zero.
    /// </summary>
    public Solution[] Trace(int count, float? last)
    {
        float floor = Floor(last);
        (Solution empty, Solution? first) = Descend(_alwaysIn.Length, floor);
        if (first is null)
        {
            float[] strengths = DefaultStrengths.Sequence(floor / Descent, floor, count);
            return Array.ConvertAll(strengths, l1 => empty with { Strengths = StrengthsAt(l1) });
        }

        float end = last > 0 ? floor : _defaults.LeastL1(L1Of(empty));
        if (count == 2 || L1Of(first) <= end)
        {
            return [empty, .. DefaultStrengths.Sequence(L1Of(empty), end, count).Skip(1).Select(Solve)];
        }

        return [empty, first, .. DefaultStrengths.Sequence(L1Of(first), end, count - 1).Skip(1).Select(Solve)];
    }

    /// <summary>
    /// The least regularised solution found with at most <paramref name="budget"/> weights, at or above
    /// <paramref name="least"/>.
    /// </summary>
    public Solution WithinBudget(int budget, float? least)
    {
        (Solution within, Solution? beyond) = Descend(budget, Floor(least));
        if (beyond is null)
        {
            return within;
        }

        for (int step = 0; step < Bisections; step++)
        {
            Solution middle = Solve(DefaultStrengths.ToFloat(Math.Sqrt((double)L1Of(within) * L1Of(beyond))));
            if (SizeOf(middle) <= budget)
            {
                within = middle;
            }
            else
            {
                beyond = middle;
            }
        }

        if (2 * within.NonZeros >= budget)
        {
            return within;
        }

        const string Advice =
            "MaximumNonZeroWeights on NesterovPsg chooses features one by one, and uses the whole budget.";
        string cause = $"the next one on the L1 path has {beyond.NonZeros}";
        return within with
        {
            Warning = $"The model has {within.NonZeros} of the {budget} weights allowed, because {cause}. {Advice}",
        };
    }

    public void Dispose() => _solver.Dispose();

    private static float L1Of(Solution solution) => (float)solution.Strengths.L1Regularization;

    private Penalty StrengthsAt(float l1) => Penalty.ElasticNet(l1, _l2);

    private float Floor(float? given) => given > 0 ? given.Value : _defaults.LeastL1(_emptyingL1);

    /// <summary>
    /// What a solution takes of a budget. A feature that is always in counts even if its best weight is zero.
    /// </summary>
    private int SizeOf(Solution solution) =>
        solution.NonZeros + _alwaysIn.Count(j => solution.Model.Weights[j] == 0);

    /// <summary>
    /// The solution without penalised weights, at a λ₁ that empties the model if no feature is always in, or at a
    /// greater one.
    /// </summary>
    private Solution Emptiest(float l1)
    {
        if (_alwaysIn.Length == 0)
        {
            return ObjectiveSolver.Empty(_family.At(StrengthsAt(l1)));
        }

        Solution solution = Solve(l1);
        for (int ascent = 0; ascent < MostAscents && SizeOf(solution) > _alwaysIn.Length; ascent++)
        {
            solution = Solve(DefaultStrengths.ToFloat(L1Of(solution) / Descent));
        }

        return solution;
    }

    /// <summary>
    /// Lowers λ₁ until the model breaks the budget. Returns the solution before that, and the one that broke it, if any
    /// did.
    /// </summary>
    private (Solution Within, Solution? Beyond) Descend(int budget, float floor)
    {
        Solution within = Emptiest(Math.Max(_emptyingL1, floor));
        while (L1Of(within) > floor)
        {
            Solution next = Solve(Math.Max((float)(L1Of(within) * Descent), floor));
            if (SizeOf(next) > budget)
            {
                return (within, next);
            }

            within = next;
        }

        return (within, null);
    }

    private Solution Solve(float l1)
    {
        Solution solution = _solver.Solve(_family.At(StrengthsAt(l1)));
        _solver.Context.Log.Detail(
            $"L1 {l1:G4} leaves {solution.NonZeros} non-zero weights after {solution.Passes} passes.");
        return solution;
    }
}
