using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>
/// Minimises F in rounds, until a <see cref="Survey"/> of all rows and columns shows (F − D)/F ≤ tolerance. A round takes
/// extrapolated proximal steps on the rows and columns that the last survey says can matter. See docs/method.md.
/// </summary>
internal sealed partial class CertifiedSolver<TLoss> : ISolver
    where TLoss : struct, ILoss
{
    // The default limit spends about this many operations on values, within limits on the passes.
    private const double DefaultWork = 2e9;
    private const int LeastDefaultPasses = 1000;
    private const int MostDefaultPasses = 1_000_000;

    private readonly Arena _arena = new();
    private readonly RowSet _rows;
    private readonly ColumnProfile _profile;
    private readonly Workers _workers;
    private readonly Action<FormattableString> _log;
    private readonly Survey _survey;

    // The iterate that rounds move. Model is the best one that a survey has measured.
    private readonly Iterate _w;
    private Stepper _stepper;
    private SplitMix _random;
    private Regularizer _penalty = new(Penalty.None);
    private double _modelLoss;

    // The relative gap that the next round is expected to close, which sets how many rows it takes.
    private double _expectedGap = 1;

    // Writes the iterate of the round or sample in progress, if there is one.
    private Action<Iterate>? _storeLatest;

    public CertifiedSolver(RowSet rows, ColumnProfile profile, int seed, Workers workers, Action<FormattableString> log)
    {
        (_rows, _profile, _workers, _log, _random) = (rows, profile, workers, log, new SplitMix(seed));
        _survey = new Survey(rows, profile.BiasStep > 0, _arena, workers);
        _stepper = NewStepper(profile, new Arena());
        (_w, Model) = (new Iterate(rows.Width, _arena), new Iterate(rows.Width, _arena));
    }

    public Iterate Model { get; }

    public Certificate Certificate { get; private set; }

    public ScoreTally Scores { get; private set; }

    public int DefaultPasses =>
        (int)Math.Clamp(DefaultWork / (_rows.Count * (_rows.ValuesPerRow + PassCounter.RowOverhead)), LeastDefaultPasses, MostDefaultPasses);

    private bool IsPlain => _penalty is { IsUniform: true, Thresholds: false, Lambda.L2Regularization: > 0 and var l2 } && _profile.TotalSpread <= Tuning.PlainCondition * _rows.Count * l2;

    public void Solve(Regularizer penalty, double tolerance, PassCounter passes)
    {
        Solve(penalty, tolerance, passes, needsProof: true);
        if (penalty.Lambda.L1Regularization > 0 && Certificate.IsWithin(tolerance))
        {
            Prune(tolerance);
        }
    }

    public void StoreLatest(Iterate model) => (_storeLatest ?? (target => target.CopyFrom(_w)))(model);

    public void Dispose()
    {
        _stepper.Dispose();
        _arena.Dispose();
    }

    private void Solve(Regularizer penalty, double tolerance, PassCounter passes, bool needsProof)
    {
        Start(penalty, passes);
        var course = new Course(Certificate.Gap);
        for (int round = 1; course.Last != Decision.Finish && !passes.IsSpent && !Certificate.IsWithin(tolerance); round++)
        {
            RoundGoal goal = ChooseWorkingSet(course, isFirst: round == 1, tolerance, needsProof);
            (bool reached, Estimate estimate) = RunRound(_stepper.RoundAfter(course.Last, IsPlain), goal, passes);
            double objective = StretchIfSeparated(Measure(), tolerance);
            AcceptIf(objective <= Certificate.Objective, objective);

            bool columnsAreSettled = course.KeepsColumns || _stepper.Set.Columns.Count == _rows.Width;
            var result = new RoundResult(goal, reached, estimate.Objective, objective, Certificate, course.CountStalls(Certificate.Gap), columnsAreSettled);
            Decision decision = result.Decide(tolerance, needsProof);
            _log($"{(needsProof ? "Round" : "Sample round")} {round}: {_stepper.Set.Rows.Count} rows, {_stepper.Set.Columns.Count} columns, objective {objective:G6}, bound {Certificate.LowerBound:G6}, {decision}.");
            Follow(decision, course, result, estimate, passes);
        }
    }

    private RoundGoal ChooseWorkingSet(Course course, bool isFirst, double tolerance, bool needsProof)
    {
        (WorkingSet set, double mostVisits) = (_stepper.Set, Math.Max(Tuning.RoundPasses * _rows.Count, Tuning.LeastRoundVisits));
        double outside = set.ChooseColumns(_penalty, _survey, _w, keep: course.KeepsColumns || isFirst);
        if (course.Last == Decision.LastResort)
        {
            set.ChooseRows(share: 1, keep: false);
            return new RoundGoal(tolerance, MostVisits: mostVisits);
        }

        set.ChooseRows(course.Widening * Tuning.BandWidth * Math.Sqrt(_expectedGap), keep: course.Last == Decision.Undo);
        double target = Math.Max(tolerance, Tuning.OutsideTolerance * outside / (1 + outside));
        return new RoundGoal(target, Certify: needsProof && target == tolerance, mostVisits);
    }

    private (bool Reached, Estimate Last) RunRound(IRound round, RoundGoal goal, PassCounter passes)
    {
        round.Iterate.Load(_penalty, _survey, _w);
        _storeLatest = round.Iterate.Store;
        (bool, Estimate) outcome = round.Run(goal, Certificate.Objective, passes, ref _random);
        _storeLatest = null;
        _stepper.Set.Rows.Flush();
        round.Iterate.Store(_w);
        return outcome;
    }

    private void Follow(Decision decision, Course course, RoundResult result, Estimate estimate, PassCounter passes)
    {
        bool entersLastResort = decision == Decision.LastResort && course.Last != decision;
        course.Follow(decision);
        if (result.IsSpoilt || entersLastResort)
        {
            _w.CopyFrom(Model);
        }
        else
        {
            double estimatedGap = Math.Max(0, result.Measured - result.Expected) + estimate.Rows.Gap + estimate.ColumnGap;
            _expectedGap = Math.Max(0, Math.Min(Certificate.Gap, estimatedGap)) / Certificate.Objective;
        }

        if (entersLastResort)
        {
            Remeasure();
        }

        passes.Add(decision == Decision.Finish ? 0 : _rows.Count);
    }

    /// <summary>A stall often means that the steps suit rows that do not matter. So take new ones, from the rows that hold up the best model.</summary>
    private void Remeasure()
    {
        var arena = new Arena();
        using Stepper old = _stepper;
        _stepper = NewStepper(new ColumnProfile(_rows, _survey.FitBias, arena, _workers, _survey.Alpha), arena);
        _expectedGap = 1;
    }

    /// <summary>Surveys the iterate, raises D if it can, and returns the iterate's F.</summary>
    private double Measure(AlphaRule? rule = null)
    {
        _survey.Run<TLoss>(_w, rule);
        Certificate = Certificate with { LowerBound = Math.Max(Certificate.LowerBound, _survey.LowerBound(_penalty, _profile)) };
        return _survey.Loss + _penalty.Value(_w);
    }

    private bool AcceptIf(bool isGood, double objective)
    {
        if (isGood)
        {
            Model.CopyFrom(_w);
            (Certificate, _modelLoss, Scores) = (Certificate with { Objective = objective }, _survey.Loss, _survey.Scores);
        }

        return isGood;
    }

    /// <summary>If every row is on its side, a slightly longer model has no loss at all, which is better when the penalty is tiny.</summary>
    private double StretchIfSeparated(double objective, double tolerance)
    {
        double stretch = (1 + (Math.Min(tolerance, Tuning.StartError) / 10)) / (1 - _survey.WorstSlack);
        if (_survey.WorstSlack is > 0 and < 1 && !_penalty.IsAnchored && stretch * stretch * _penalty.Value(_w) < objective * (1 - (tolerance / 5)))
        {
            _w.Scale(stretch);
            return Measure();
        }

        return objective;
    }

    /// <summary>Drops the weights that the model does not need, if a survey shows that this costs next to nothing.</summary>
    private void Prune(double tolerance)
    {
        var pruning = new Pruning(_rows, _profile, _penalty, _survey, _workers);
        double limit = Math.Min(Certificate.Objective * (1 + (Tuning.PruningShare * tolerance)), Certificate.LowerBound / (1 - tolerance));
        void Judge(bool changed)
        {
            double objective = changed ? Measure() : double.NaN;
            AcceptIf(objective <= limit && (Certificate with { Objective = objective }).IsWithin(tolerance), objective);
            _w.CopyFrom(Model);
        }

        _w.CopyFrom(Model);
        Judge(pruning.MergeCopies(_w));
        Judge(pruning.DropTraces<TLoss>(_w, (limit - Certificate.Objective) * Tuning.AimShare));
    }

    private Stepper NewStepper(ColumnProfile profile, Arena owner) =>
        new(_rows, profile, _survey, static (columns, arena, workers) => new DualSweep<TLoss>(columns, arena, workers), owner, _workers);
}
