using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Optimization.Certified;
using MLNet.NesterovTrainers.Optimization.Stochastic;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>Some rows and a loss, to be solved at one penalty after another. Each solve starts from the one before, and reports its passes.</summary>
internal sealed class Problem : IDisposable
{
    private readonly (float[] Weights, float Bias)? _start;
    private ISolver? _solver;

    /// <param name="rows">The rows.</param>
    /// <param name="loss">The loss.</param>
    /// <param name="context">The fit.</param>
    /// <param name="start">Where the first solve starts.</param>
    public Problem(RowSet rows, NesterovLoss loss, ProblemContext context, (float[] Weights, float Bias)? start = null)
    {
        Rows = rows;
        LossKind = loss;
        Context = context;
        _start = start;
        Loss = loss == NesterovLoss.Hinge ? default(Hinge) : default(SquaredHinge);
        Strengths = new Strengths(this);
        Shape = context.Columns.Shape;
    }

    public RowSet Rows { get; }

    public NesterovLoss LossKind { get; }

    public ILoss Loss { get; }

    public ProblemContext Context { get; }

    public Strengths Strengths { get; }

    public ColumnStatistics Statistics => Context.Columns.Statistics;

    /// <summary>How the penalty differs by column, if it does.</summary>
    public PenaltyShape? Shape { get; private init; }

    /// <summary>Whether a bias alone fits the rows without loss.</summary>
    public bool IsTrivial => Context.Settings is { FitBias: true, StepsTaken: 0 } && !Rows.HasBothClasses;

    private ISolver Solver => _solver ??= LossKind == NesterovLoss.Hinge ? CreateSolver<Hinge>() : CreateSolver<SquaredHinge>();

    /// <summary>A fresh problem that is the same but for its loss.</summary>
    public Problem With(NesterovLoss loss) => new(Rows, loss, Context, _start) { Shape = Shape };

    /// <summary>A fresh problem that is the same but for the shape of its penalty.</summary>
    public Problem With(PenaltyShape shape) => new(Rows, LossKind, Context, _start) { Shape = shape };

    public Solution Solve(Penalty lambda)
    {
        if (IsTrivial)
        {
            return Finish(Empty(lambda));
        }

        var penalty = new Regularizer(lambda, Shape);
        double tolerance = Context.Settings.Tolerance;
        var passes = new PassCounter(
            Rows.Count, Rows.ValuesPerRow, Context.Settings.MostPasses ?? Solver.DefaultPasses, Context.Progress is null ? null : pass => AnnounceLatest(penalty, pass));
        Solver.Solve(penalty, Context.Settings.Aim ?? tolerance, passes);
        Certificate result = Solver.Certificate.Rounded;
        Iterate answer = Solver.Model;
        int nonZeros = Solver.Model.CountNonZeros();
        return Finish(Judge(new Solution(LossKind, Context.StatedPenalty ?? lambda, answer.ToFloats(), (float)answer.Bias, nonZeros, result, passes.Passes, result.IsWithin(tolerance)), Solver.Scores));
    }

    /// <summary>The solution at a penalty for which the model without weights is known to be optimal.</summary>
    public Solution Empty(Penalty lambda)
    {
        var empty = new EmptyModel(Rows, Context.Settings.FitBias, Loss);
        ScoreTally scores = default;
        scores.Add(-Rows.ShareOf(0), empty.Bias);
        scores.Add(Rows.ShareOf(1), empty.Bias);
        return Judge(new Solution(LossKind, lambda, new float[Rows.Width], (float)empty.Bias, 0, new Certificate(empty.Objective, empty.Objective), 1, Converged: true), scores);
    }

    public void Announce(Penalty penalty, int pass, Certificate certificate, int nonZeros) =>
        Context.Progress?.Report(new TrainingProgress(certificate)
        {
            Iteration = pass,
            NonZeroWeights = nonZeros,
            L1Regularization = (float)penalty.L1Regularization,
            L2Regularization = (float)penalty.L2Regularization,
        });

    public void Dispose() => _solver?.Dispose();

    private ISolver CreateSolver<TLoss>()
        where TLoss : struct, ILoss
    {
        ISolver solver = Context.Settings.Method == NesterovMethod.Certified
            ? new CertifiedSolver<TLoss>(Rows, Statistics, Context.Settings.Seed, Context.Workers, Context.Log.Detail)
            : new StochasticSolver<TLoss>(Rows, Statistics, Context.Settings, Context.Workers);
        if (_start is var (weights, bias))
        {
            using var arena = new Arena();
            var model = new Iterate(Rows.Width, arena);
            model.CopyFrom(weights, Context.Settings.FitBias ? bias : 0);
            solver.StartFrom(model);
        }

        return solver;
    }

    private Solution Judge(Solution solution, ScoreTally scores)
    {
        if (!Rows.HasBothClasses)
        {
            return solution;
        }

        return solution with
    {
        HasCollapsed = Loss.HasCorner && (scores.HasCollapsed(solution.NonZeros, Rows.Count) || IsNoBetterThanConstant(solution, scores)),
        OnlyPrediction = scores.OnlyPrediction,
    };
    }

    // Near a constant optimum F is so flat that a solve can stop at weights which hide the ties, and mean nothing.
    private bool IsNoBetterThanConstant(Solution solution, ScoreTally scores) =>
        Context.Settings.FitBias && scores.OnlyPrediction is not null && solution.Converged
        && solution.Certificate.Objective >= new EmptyModel(Rows, fitBias: true, Loss).Objective * (1 - 1e-4);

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
        Announce(Context.StatedPenalty ?? penalty.Lambda, pass, (Solver.Certificate with { Objective = objective }).Rounded, model.CountNonZeros());
    }
}
