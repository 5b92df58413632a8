using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Optimization.Certified;
using MLNet.NesterovTrainers.Optimization.Stochastic;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>Solves one objective at one strength after another, by the method of the fit. Each solve starts from the one before, and reports its passes.</summary>
/// <param name="objective">The objective.</param>
/// <param name="context">The fit.</param>
/// <param name="start">Where the first solve starts, if not from nothing.</param>
internal sealed class ObjectiveSolver(Objective objective, FitContext context, LinearModel? start = null) : IDisposable
{
    private ISolver? _solver;

    public Objective Objective { get; } = objective;

    public FitContext Context { get; } = context;

    /// <summary>The steps of the stochastic method that led to the start, and that it is to go on from.</summary>
    public long EarlierSteps { get; init; }

    private ISolver Solver => _solver ??= Objective.LossKind == NesterovLoss.Hinge ? CreateSolver<Hinge>() : CreateSolver<SquaredHinge>();

    public Solution Solve(Penalty strengths)
    {
        Solution solution = Objective.IsTrivial && EarlierSteps == 0 ? Empty(strengths) : Run(Objective.Penalty.With(strengths));
        Context.Announce(strengths, solution.Passes, solution.Certificate, solution.NonZeros);
        Context.Workers.ThrowIfCancelled();
        return solution;
    }

    /// <summary>The solution at strengths for which the model without weights is known to be optimal.</summary>
    public Solution Empty(Penalty strengths)
    {
        var empty = new EmptyModel(Objective);
        ScoreTally scores = default;
        scores.Add(-Objective.Rows.ShareOf(0), empty.Bias);
        scores.Add(Objective.Rows.ShareOf(1), empty.Bias);
        var model = new LinearModel(new float[Objective.Rows.Width], (float)empty.Bias);
        return Judge(Solution.Exact(model, Objective.LossKind, strengths, empty.Loss), scores);
    }

    public void Dispose() => _solver?.Dispose();

    private Solution Run(Regularizer penalty)
    {
        double tolerance = Context.Settings.Tolerance;
        Action<int>? onPass = Context.Options.Progress is null ? null : pass => AnnounceLatest(penalty, pass);
        var passes = new PassCounter(Objective.Rows.Count, Objective.Rows.ValuesPerRow, Context.Settings.MostPasses ?? Solver.DefaultPasses, onPass);
        Solver.Solve(penalty, tolerance, passes);
        var solution = new Solution(new LinearModel(Solver.Model.ToFloats(), (float)Solver.Model.Bias), Objective.LossKind, penalty.Strengths)
        {
            Certificate = Solver.Certificate.Rounded,
            Passes = passes.Passes,
            Converged = Solver.Certificate.IsWithin(tolerance),
        };
        return Judge(solution, Solver.Scores);
    }

    private ISolver CreateSolver<TLoss>()
        where TLoss : struct, ILoss
    {
        ISolver solver = Context.Settings.Method == NesterovMethod.Certified
            ? new CertifiedSolver<TLoss>(Objective, Context.Settings.Seed, Context.Workers, Context.Log.Detail)
            : new StochasticSolver<TLoss>(Objective, Context.Settings, Context.Workers, EarlierSteps);
        if (start is not null)
        {
            using var arena = new Arena();
            solver.StartFrom(start.ToIterate(arena));
        }

        return solver;
    }

    /// <summary>Adds what the training scores say about the use of a model.</summary>
    private Solution Judge(Solution solution, ScoreTally scores)
    {
        if (!Objective.Rows.HasBothClasses)
        {
            return solution;
        }

        bool ties = scores.HasCollapsed(solution.NonZeros, Objective.Rows.Count) || IsNoBetterThanConstant(solution, scores);
        return solution with { HasCollapsed = Objective.Loss.HasCorner && ties, OnlyPrediction = scores.OnlyPrediction };
    }

    // Near a constant optimum F is so flat that a solve can stop at weights which hide the ties, and mean nothing.
    private bool IsNoBetterThanConstant(Solution solution, ScoreTally scores) =>
        Objective.Penalty.Bias.IsFree
        && scores.OnlyPrediction is not null
        && solution.Converged
        && solution.Certificate.Objective >= new EmptyModel(Objective).Loss * (1 - 1e-4);

    /// <summary>Measures a copy of the iterate, so that listening cannot change the result.</summary>
    private void AnnounceLatest(Regularizer penalty, int pass)
    {
        using var arena = new Arena();
        var model = new Iterate(Objective.Rows.Width, arena);
        Solver.StoreLatest(model);
        double loss = RowScores.MeanLoss(RowScores.Of(model, Objective.Rows, arena, Context.Workers), Objective.Rows, Objective.Loss);
        Certificate certificate = Solver.Certificate with { Objective = loss + penalty.Value(model) };
        Context.Announce(penalty.Strengths, pass, certificate.Rounded, model.CountNonZeros());
    }
}
