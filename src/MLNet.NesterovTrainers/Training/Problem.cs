using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Optimization.Certified;
using MLNet.NesterovTrainers.Optimization.Stochastic;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>What the problems of one fit have in common.</summary>
internal sealed record ProblemContext(SolverSettings Settings, Workers Workers, TrainingLog Log, IProgress<TrainingProgress>? Progress);

/// <summary>Some rows, to be solved at one penalty after another. Each solve starts from the one before, and reports its passes.</summary>
internal sealed class Problem : IDisposable
{
    private readonly Arena _arena = new();
    private ColumnProfile? _profile;
    private ISolver? _solver;

    /// <summary>A fold borrows the profile of the whole data, which only sets the size of steps.</summary>
    public Problem(RowSet rows, ProblemContext context, ColumnProfile? profile = null)
    {
        (Rows, Context, _profile) = (rows, context, profile);
        Strengths = new Strengths(this);
    }

    public RowSet Rows { get; }

    public ProblemContext Context { get; }

    public Strengths Strengths { get; }

    public ILoss Loss { get; } = default(Hinge);

    public ColumnProfile Profile => _profile ??= new ColumnProfile(Rows, Context.Settings.FitBias, _arena, Context.Workers);

    /// <summary>Whether a bias alone fits the rows without loss.</summary>
    public bool IsTrivial => Context.Settings.FitBias && !Rows.HasBothClasses;

    private ISolver Solver => _solver ??= Context.Settings.Method == NesterovMethod.Certified
        ? new CertifiedSolver<Hinge>(Rows, Profile, Context.Settings.Seed, Context.Workers, Context.Log.Detail)
        : new StochasticSolver<Hinge>(Rows, Profile, Context.Settings, Context.Workers);

    public void StartFrom(float[] weights, float bias)
    {
        using var arena = new Arena();
        var model = new Iterate(Rows.Width, arena);
        model.CopyFrom(weights, Context.Settings.FitBias ? bias : 0);
        Solver.StartFrom(model);
    }

    public Solution Solve(Penalty strengths)
    {
        if (IsTrivial)
        {
            return Finish(Empty(strengths));
        }

        (var penalty, double tolerance) = (new Regularizer(strengths), Context.Settings.Tolerance);
        var passes = new PassCounter(
            Rows.Count, Rows.ValuesPerRow, Context.Settings.MostPasses ?? Solver.DefaultPasses, Context.Progress is null ? null : pass => AnnounceLatest(penalty, pass));
        Solver.Solve(penalty, tolerance, passes);
        (Certificate result, Iterate answer) = (Solver.Certificate.Rounded, Solver.Model);
        return Finish(new Solution(strengths, answer.ToFloats(), (float)answer.Bias, answer.CountNonZeros(), result, passes.Passes, result.IsWithin(tolerance)));
    }

    /// <summary>The solution at a penalty for which the model without weights is known to be optimal.</summary>
    public Solution Empty(Penalty penalty)
    {
        var empty = new EmptyModel(Rows, Context.Settings.FitBias, Loss);
        return new Solution(penalty, new float[Rows.Width], (float)empty.Bias, 0, new Certificate(empty.Objective, empty.Objective), 1, Converged: true);
    }

    public void Dispose()
    {
        _solver?.Dispose();
        _arena.Dispose();
    }

    private Solution Finish(Solution solution)
    {
        Announce(solution.Penalty, solution.Passes, solution.Certificate, solution.NonZeros);
        Context.Workers.ThrowIfCancelled();
        return solution;
    }

    /// <summary>Measures a copy of the iterate, so that listening cannot change the result.</summary>
    private void AnnounceLatest(Regularizer penalty, int pass)
    {
        using var arena = new Arena();
        var model = new Iterate(Rows.Width, arena);
        Solver.StoreLatest(model);
        double objective = RowScores.MeanLoss(RowScores.Of(model, Rows, arena, Context.Workers), Rows, Loss) + penalty.Value(model);
        Announce(penalty.Lambda, pass, (Solver.Certificate with { Objective = objective }).Rounded, model.CountNonZeros());
    }

    private void Announce(Penalty penalty, int pass, Certificate certificate, int nonZeros) =>
        Context.Progress?.Report(new TrainingProgress(certificate)
        {
            Iteration = pass,
            NonZeroWeights = nonZeros,
            L1Regularization = (float)penalty.L1Regularization,
            L2Regularization = (float)penalty.L2Regularization,
        });
}
