using System.Diagnostics;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Restarted;

/// <summary>
/// Minimises an <see cref="Objective"/> by stages of equation (18) of Tao, Pan, Wu and Tao (2019), and returns a
/// stage's last iterate. The paper's own is dense: the noise of one row kicks each weight off zero, and momentum
/// carries it through zero. Here the batches grow, which ends the noise, and each stage starts from rest.
/// A <see cref="GapEvaluation"/> ends each stage, and the solve stops once it proves the gap within the tolerance.
/// </summary>
/// <remarks>Tests and the benchmark derive from this, to watch the stages or to take other steps in them.</remarks>
internal class RestartedSolver<TLoss> : ISolver
    where TLoss : struct, ILoss
{
    // A proof can come while the batches are small and the iterate is dense. With L1, the round then goes on to its
    // large batches, in stages of at most this many passes.
    private const int PassesAfterProof = 5;

    // With L1, two objectives within this share of each other tie, and the model with fewer weights wins. Where many
    // rows lie on the margin, some weights swing about zero at any step size, and F hardly tells how many.
    private const double FirstTieShare = 5e-4;

    // Each later round is there to get nearer the optimum, and divides that share by this.
    private const double TieNarrowing = 10;

    // The share of the passes that data with outliers spends without them, up to one usual round.
    private const double OutlierStartShare = 0.25;

    // Each row's α is the slope of its loss.
    private static readonly AlphaRule Slopes = new(Width: 0, Negative: 0, Positive: 0);

    private readonly Arena _arena = new();
    private readonly Objective _objective;
    private readonly SolverSettings _settings;
    private readonly Workers _workers;
    private readonly int _mostPasses;
    private readonly GapEvaluation _evaluation;
    private readonly BatchGradient<TLoss> _gradient;
    private readonly Iterate _last;
    private BatchStepper<TLoss>? _stepper;
    private SplitMix _random;

    public RestartedSolver(Objective objective, SolverSettings settings, Workers workers)
    {
        RowSet rows = objective.Rows;
        _objective = objective;
        _settings = settings;
        _workers = workers;
        _mostPasses = settings.MostPasses ?? DefaultPasses;
        _random = new SplitMix(settings.Seed);
        _evaluation = new GapEvaluation(rows, objective.HasBias, _arena, workers);
        _gradient = new BatchGradient<TLoss>(rows, _evaluation.Alpha, _arena, workers);
        _last = new Iterate(rows.Width, _arena);
        Model = new Iterate(rows.Width, _arena);
        StartCold();
    }

    public Iterate Model { get; }

    public Certificate Certificate { get; private set; }

    public ScoreTally Scores { get; private set; }

    public int DefaultPasses => Stage.UsualRound;

    protected BatchStepper<TLoss> Stepper => _stepper ?? throw new InvalidOperationException("No solve is running.");

    public void StartFrom(Iterate model)
    {
        Model.CopyFrom(model);
        _objective.Penalty.Project(Model);
    }

    public void Solve(Objective objective, double tolerance, PassCounter passes)
    {
        Regularizer penalty = objective.Penalty;
        using var arena = new Arena();
        var run = new Run(penalty, tolerance, passes);
        _stepper = new BatchStepper<TLoss>(_gradient, penalty, new StepScales(objective, arena), arena);
        MeasureStart(run);
        int startPasses = (int)Math.Min(OutlierStartShare * _mostPasses, Stage.UsualRound);
        if (objective.Statistics.HasOutliers && startPasses > 0 && !Certificate.IsWithin(tolerance))
        {
            TryStartFromUsualRows(objective, run, startPasses);
        }

        // Rounds double in length, so that a high limit on passes does not put off the first proofs.
        long length = Stage.UsualRound;
        double tieShare = FirstTieShare;
        do
        {
            int left = _mostPasses - (int)(passes.Visits / _objective.Rows.Count);
            Debug.Assert(left > 0, "The counter and the settings have one limit.");
            RunRound(run, left < 2 * length ? left : (int)length, tieShare);
            length *= 2;
            tieShare /= TieNarrowing;
        }
        while (!passes.IsSpent && !Certificate.IsWithin(tolerance));

        _stepper = null;
    }

    public void StoreLatest(Iterate model) => Stepper.Store(model);

    public void Dispose()
    {
        _gradient.Dispose();
        _arena.Dispose();
    }

    /// <summary>Steps once on each batch, from where the stepper rests, and writes the last iterate.</summary>
    protected virtual void RunStage(IEnumerable<MiniBatch> batches, double scale, Iterate last)
    {
        var steps = new StepSequence(NesterovSchedule.Convex(scale));
        foreach (MiniBatch batch in batches)
        {
            Stepper.Step(batch, steps.Next());
        }

        Stepper.Store(last);
    }

    private void RunRound(Run run, int length, double tieShare)
    {
        Stepper.Scales.BeginRound();
        foreach (Stage planned in Stage.Round(length, _objective.Rows))
        {
            bool isProved = Certificate.IsWithin(run.Tolerance);
            Stage stage = isProved ? planned with { Passes = Math.Min(planned.Passes, PassesAfterProof) } : planned;
            Stepper.RestAt(Model);
            RunStage(Batches(stage, run.Passes), Stepper.Scales.NextScale(stage, Model), _last);
            KeepOrUndo(run, tieShare);

            bool mayGetSparser = run.Penalty.HasL1 && Model.CountNonZeros() > 0;
            if (Certificate.IsWithin(run.Tolerance) && !mayGetSparser)
            {
                return;
            }
        }
    }

    private IEnumerable<MiniBatch> Batches(Stage stage, PassCounter passes)
    {
        _evaluation.Alpha.Span.Clear();
        for (int pass = 0; pass < stage.Passes; pass++)
        {
            // Adding the pass first announces the one before it.
            passes.Add(_objective.Rows.Count);
            ulong deal = _random.Next();
            for (int step = 0; step < stage.StepsPerPass; step++)
            {
                yield return new MiniBatch(stage.StepsPerPass, pass, step, deal);
            }
        }
    }

    /// <summary>Makes a stage's last iterate the model, if it is better. Either way its α give a bound.</summary>
    private void KeepOrUndo(Run run, double tieShare)
    {
        // Rounding to floats can take a weight past its limit.
        run.Penalty.Project(_last);
        Certificate trial = Measure(_last, run.Penalty, rule: null);
        Certificate = Certificate with { LowerBound = trial.LowerBound };

        bool ties = run.Penalty.HasL1
            && Math.Abs(trial.Objective - Certificate.Objective) <= tieShare * Certificate.Objective
            && trial.IsWithin(run.Tolerance) == Certificate.IsWithin(run.Tolerance);
        int addedWeights = ties ? _last.CountNonZeros() - Model.CountNonZeros() : 0;
        bool isBetter = addedWeights == 0 ? trial.Objective <= Certificate.Objective : addedWeights < 0;
        if (isBetter)
        {
            Stepper.Scales.Follow(Model, _last);
            Model.CopyFrom(_last);
            MeasureModel(run);
        }
        else
        {
            Stepper.Scales.Shrink();
        }
    }

    private void MeasureStart(Run run)
    {
        Certificate = default;
        MeasureModel(run);

        // The steps suit a start that is no further off than the zero model, whose F is the loss of a unit slack.
        if (!run.Penalty.IsAnchored && !(Certificate.Objective <= default(TLoss).Value(1)))
        {
            StartCold();
            MeasureModel(run);
        }
    }

    /// <summary>Spends some passes on an <see cref="OutlierStart"/>, and takes it if it lowers F.</summary>
    private void TryStartFromUsualRows(Objective objective, Run run, int passes)
    {
        // Until then the model stays where it is, and reports of progress show it.
        Stepper.RestAt(Model);
        SolverSettings settings = _settings with { MostPasses = passes, Tolerance = run.Tolerance };
        _last.CopyFrom(Model);
        OutlierStart.Find<TLoss>(objective, settings, _workers, run.Passes, _last);
        if (Measure(_last, run.Penalty, Slopes).Objective < Certificate.Objective)
        {
            Model.CopyFrom(_last);
            MeasureModel(run);
        }
    }

    /// <summary>No weights, and the mean label as the bias, which leaves no row on the hinge's corner.</summary>
    private void StartCold()
    {
        RowSet rows = _objective.Rows;
        Model.Weights.Span.Clear();
        Model.Bias = _objective.HasBias ? Iterate.Round(rows.ShareOf(1) - rows.ShareOf(0)) : 0;
    }

    /// <summary>Measures the model for the report, and its subgradient for the next stage's steps.</summary>
    private void MeasureModel(Run run)
    {
        Certificate = Measure(Model, run.Penalty, Slopes);
        Scores = _evaluation.Scores;
        Stepper.Scales.TakeSubgradient(_evaluation);

        // This cap touches no row at the start of the stage, so it does not move the optimum.
        _gradient.SteepestSlope = default(TLoss).Slope(Math.Max(1, _evaluation.WorstSlack));
    }

    /// <summary>A model's objective, and the best bound so far. Without a rule, α is the last stage's.</summary>
    private Certificate Measure(Iterate model, Regularizer penalty, AlphaRule? rule)
    {
        _evaluation.Run<TLoss>(model, rule);
        double bound = _evaluation.LowerBound(penalty, model, _objective.Statistics);
        return new Certificate(_evaluation.Loss + penalty.Value(model), Math.Max(bound, Certificate.LowerBound));
    }

    /// <summary>What belongs to one solve.</summary>
    private sealed record Run(Regularizer Penalty, double Tolerance, PassCounter Passes);
}
