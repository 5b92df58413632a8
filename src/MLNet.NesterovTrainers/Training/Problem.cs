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

    public ColumnProfile Profile => _profile ??= new ColumnProfile(Rows, Context.Settings.FitBias, _arena, Context.Workers);

    /// <summary>Whether a bias alone fits the rows without loss.</summary>
    public bool IsTrivial => Context.Settings.FitBias && !Rows.HasBothClasses;

    private ISolver Solver => _solver ??= Context.Settings.Method == NesterovMethod.Certified
        ? new CertifiedSolver(Rows, Profile, Context.Settings.Seed, Context.Workers)
        : new StochasticSolver(Rows, Profile, Context.Settings, Context.Workers);

    public void StartFrom(float[] weights, float bias) => Solver.StartFrom(weights, Context.Settings.FitBias ? bias : 0);

    public Solution Solve(Penalty penalty)
    {
        if (IsTrivial)
        {
            return Finish(Empty(penalty));
        }

        // A bound found for a progress report is as good as any other.
        double seenBound = 0;
        void OnPass(int pass)
        {
            (Iterate model, Certificate certificate) = Solver.Peek();
            seenBound = certificate.LowerBound > seenBound ? certificate.LowerBound : seenBound;
            Announce(penalty, pass, certificate with { LowerBound = seenBound }, model.CountNonZeros());
        }

        double tolerance = Context.Settings.Tolerance;
        var passes = new PassCounter(Rows.Count, Rows.ValuesPerRow, Context.Settings.MostPasses ?? Solver.DefaultPasses, Context.Progress is null ? null : OnPass);
        Solver.Solve(penalty, tolerance, passes);
        (double objective, Iterate answer) = (Solver.Certificate.Objective, Solver.Model);

        // At the optimum, rounding can put the bound a last digit above the objective.
        var result = new Certificate(objective, Math.Min(objective, Math.Max(seenBound, Solver.Certificate.LowerBound)));
        return Finish(new Solution(penalty, answer.ToFloats(), (float)answer.Bias, answer.CountNonZeros(), result, passes.Passes, result.IsWithin(tolerance)));
    }

    /// <summary>The solution at a penalty for which the model without weights is known to be optimal.</summary>
    public Solution Empty(Penalty penalty)
    {
        var empty = new EmptyModel(Rows, Context.Settings.FitBias);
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
        Context.Workers.Cancellation.ThrowIfCancellationRequested();
        return solution;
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
