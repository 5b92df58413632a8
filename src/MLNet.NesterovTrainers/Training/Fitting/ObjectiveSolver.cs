using System.Diagnostics;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Optimization.Certified;
using MLNet.NesterovTrainers.Optimization.Restarted;
using MLNet.NesterovTrainers.Optimization.Stochastic;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>
/// Solves an objective by the method of the fit, and then perhaps the same at other strengths. Each solve starts from
/// the one before, and reports its passes.
/// </summary>
/// <param name="context">The fit.</param>
/// <param name="start">Where the first solve starts, if not from nothing.</param>
internal sealed class ObjectiveSolver(FitContext context, LinearModel? start = null) : IDisposable, ILossUser<ISolver>
{
    private Objective? _objective;
    private ISolver? _solver;

    public FitContext Context { get; } = context;

    /// <summary>The steps of the stochastic method that led to the start, and that it is to go on from.</summary>
    public long EarlierSteps { get; init; }

    /// <summary>For the certified method, the α of each row at the start, if that is known.</summary>
    public double[] StartAlpha { get; init; } = [];

    /// <summary>The passes that led to the start. The next solve reports them, on top of all of its own.</summary>
    public int EarlierPasses { get; set; }

    /// <summary>The objective of the latest solve.</summary>
    private Objective Objective => _objective!;

    private ISolver Solver => _solver ??= Losses.Dispatch(Objective.LossKind, this);

    /// <summary>The solution of an objective for which the model without weights is known to be optimal.</summary>
    public static Solution Empty(Objective objective)
    {
        var empty = new EmptyModel(objective);
        ScoreTally scores = default;
        scores.Add(-objective.Rows.ShareOf(0), empty.Bias);
        scores.Add(objective.Rows.ShareOf(1), empty.Bias);
        var model = new LinearModel(new float[objective.Rows.Width], (float)empty.Bias);
        var solution = Solution.Exact(model, objective.LossKind, objective.Penalty.Strengths, empty.Loss);
        return Judge(solution, scores, objective);
    }

    public Solution Solve(Objective objective)
    {
        Debug.Assert(_objective is null || objective.IsOnPathWith(_objective), "Only λ may change between solves.");
        _objective = objective;
        Solution solution = objective.IsTrivial && EarlierSteps == 0 ? Empty(objective) : Run();
        solution = solution with { Passes = EarlierPasses + solution.Passes };
        EarlierPasses = 0;
        Context.Announce(solution.Strengths, solution.Passes, solution.Certificate, solution.NonZeros);
        Context.Workers.ThrowIfCancelled();
        return solution;
    }

    public void Dispose() => _solver?.Dispose();

    ISolver ILossUser<ISolver>.With<TLoss>() => CreateSolver<TLoss>();

    /// <summary>Adds what the training scores say about the use of a model.</summary>
    public static Solution Judge(Solution solution, ScoreTally scores, Objective objective)
    {
        if (!objective.Rows.HasBothClasses)
        {
            return solution;
        }

        bool ties = scores.HasCollapsed(solution.NonZeros, objective.Rows.Count)
            || IsNoBetterThanConstant(solution, scores, objective);
        return solution with
        {
            HasCollapsed = objective.Loss.HasCorner && ties,
            OnlyPrediction = scores.OnlyPrediction,
        };
    }

    // Near a constant optimum F is so flat that a solve can stop at weights which hide the ties, and mean nothing.
    private static bool IsNoBetterThanConstant(Solution solution, ScoreTally scores, Objective objective) =>
        objective.Penalty.Bias.IsFree
        && scores.OnlyPrediction is not null
        && solution.Converged
        && solution.Certificate.Objective >= new EmptyModel(objective).Loss * (1 - 1e-4);

    private Solution Run()
    {
        double tolerance = Context.Settings.Tolerance;
        int mostPasses = Context.Settings.MostPasses ?? Solver.DefaultPasses;
        Action<int>? onPass = Context.Options.Progress is null ? null : AnnounceLatest;
        var passes = new PassCounter(Objective.Rows.Count, Objective.Rows.ValuesPerRow, mostPasses, onPass);
        Solver.Solve(Objective, tolerance, passes);
        var model = new LinearModel(Solver.Model.ToFloats(), (float)Solver.Model.Bias);
        var solution = new Solution(model, Objective.LossKind, Objective.Penalty.Strengths)
        {
            Certificate = Solver.Certificate.Rounded,
            Passes = passes.Passes,
            Converged = Solver.Certificate.IsWithin(tolerance),
        };
        return Judge(solution, Solver.Scores, Objective);
    }

    private ISolver CreateSolver<TLoss>()
        where TLoss : struct, ILoss
    {
        SolverSettings settings = Context.Settings;
        Workers workers = Context.Workers;
        ISolver solver = settings.Method switch
        {
            NesterovMethod.Certified =>
                new CertifiedSolver<TLoss>(Objective, settings.Seed, workers, Context.Log.Detail)
                {
                    StartAlpha = StartAlpha,
                },
            NesterovMethod.Stochastic => new StochasticSolver<TLoss>(Objective, settings, workers, EarlierSteps),
            NesterovMethod.Restarted => new RestartedSolver<TLoss>(Objective, settings, workers),
            _ => throw new UnreachableException($"No solver for {settings.Method}."),
        };
        if (start is not null)
        {
            using var arena = new Arena();
            solver.StartFrom(start.ToIterate(arena));
        }

        return solver;
    }

    /// <summary>Measures a copy of the iterate, so that listening cannot change the result.</summary>
    private void AnnounceLatest(int pass)
    {
        using var arena = new Arena();
        var model = new Iterate(Objective.Rows.Width, arena);
        Solver.StoreLatest(model);
        Buffer<double> scores = RowScores.Of(model, Objective.Rows, arena, Context.Workers);
        double loss = RowScores.MeanLoss(scores, Objective.Rows, Objective.Loss);
        Certificate certificate = Solver.Certificate with { Objective = loss + Objective.Penalty.Value(model) };
        Context.Announce(Objective.Penalty.Strengths, EarlierPasses + pass, certificate.Rounded, model.CountNonZeros());
    }
}
