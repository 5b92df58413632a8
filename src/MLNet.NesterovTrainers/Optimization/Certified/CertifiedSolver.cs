using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>
/// Minimises F in rounds, until a <see cref="GapEvaluation"/> of all rows and columns shows (F − D)/F ≤ tolerance. A round takes
/// extrapolated proximal steps on the rows and columns that the last gap evaluation says can matter. See docs/method.md.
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
    private readonly ColumnStatistics _statistics;
    private readonly Workers _workers;
    private readonly Action<FormattableString> _log;
    private readonly GapEvaluation _evaluation;

    // The iterate that rounds move. Model is the best one that a gap evaluation has measured.
    private readonly Iterate _w;
    private Stepper _stepper;
    private SplitMix _random;
    private Regularizer _penalty = new(Penalty.None);
    private double _modelLoss;

    // The relative gap that the next round is expected to close, which sets how many rows it takes.
    private double _expectedGap = 1;

    // Writes the iterate of the round or sample in progress, if there is one.
    private Action<Iterate>? _storeLatest;

    public CertifiedSolver(RowSet rows, ColumnStatistics statistics, int seed, Workers workers, Action<FormattableString> log)
    {
        _rows = rows;
        _statistics = statistics;
        _workers = workers;
        _log = log;
        _random = new SplitMix(seed);
        _evaluation = new GapEvaluation(rows, statistics.BiasStep > 0, _arena, workers);
        _stepper = NewStepper(statistics, new Arena());
        _w = new Iterate(rows.Width, _arena);
        Model = new Iterate(rows.Width, _arena);
    }

    public Iterate Model { get; }

    public Certificate Certificate { get; private set; }

    public ScoreTally Scores { get; private set; }

    public int DefaultPasses =>
        (int)Math.Clamp(DefaultWork / (_rows.Count * (_rows.ValuesPerRow + PassCounter.RowOverhead)), LeastDefaultPasses, MostDefaultPasses);

    private bool IsPlain => _penalty is { IsUniform: true, Thresholds: false, Lambda.L2Regularization: > 0 and var l2 } && _statistics.TotalCentredSquare <= Tuning.PlainCondition * _rows.Count * l2;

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
        var history = new SolveHistory(Certificate.Gap);
        for (int round = 1; history.Last != Decision.Finish && !passes.IsSpent && !Certificate.IsWithin(tolerance); round++)
        {
            RoundGoal goal = ChooseWorkingSet(history, isFirst: round == 1, tolerance, needsProof);
            (bool reached, Estimate estimate) = RunRound(_stepper.RoundAfter(history.Last, IsPlain), goal, passes);
            double objective = StretchIfSeparated(Measure(), tolerance);
            AcceptIf(objective <= Certificate.Objective, objective);

            bool columnsAreSettled = history.KeepsColumns || _stepper.Set.Columns.Count == _rows.Width;
            var result = new RoundResult(goal, reached, estimate.Objective, objective, Certificate, history.CountStalls(Certificate.Gap), columnsAreSettled);
            Decision decision = result.Decide(tolerance, needsProof);
            _log($"{(needsProof ? "Round" : "Sample round")} {round}: {_stepper.Set.Rows.Count} rows, {_stepper.Set.Columns.Count} columns, objective {objective:G6}, bound {Certificate.LowerBound:G6}, {decision}.");
            Follow(decision, history, result, estimate, passes);
        }
    }

    private RoundGoal ChooseWorkingSet(SolveHistory history, bool isFirst, double tolerance, bool needsProof)
    {
        WorkingSet set = _stepper.Set;
        double mostVisits = Math.Max(Tuning.RoundPasses * _rows.Count, Tuning.LeastRoundVisits);
        double outside = set.ChooseColumns(_penalty, _evaluation, _w, keep: history.KeepsColumns || isFirst);
        if (history.Last == Decision.LastResort)
        {
            set.ChooseRows(share: 1, keep: false);
            return new RoundGoal(tolerance, MostVisits: mostVisits);
        }

        set.ChooseRows(history.Widening * Tuning.BandWidth * Math.Sqrt(_expectedGap), keep: history.Last == Decision.Undo);
        double target = Math.Max(tolerance, Tuning.OutsideTolerance * outside / (1 + outside));
        return new RoundGoal(target, Certify: needsProof && target == tolerance, mostVisits);
    }

    private (bool Reached, Estimate Last) RunRound(IRound round, RoundGoal goal, PassCounter passes)
    {
        round.Iterate.Load(_penalty, _evaluation, _w);
        _storeLatest = round.Iterate.Store;
        (bool, Estimate) outcome = round.Run(goal, Certificate.Objective, passes, ref _random);
        _storeLatest = null;
        _stepper.Set.Rows.Flush();
        round.Iterate.Store(_w);
        return outcome;
    }

    private void Follow(Decision decision, SolveHistory history, RoundResult result, Estimate estimate, PassCounter passes)
    {
        bool entersLastResort = decision == Decision.LastResort && history.Last != decision;
        history.Follow(decision);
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
        _stepper = NewStepper(new ColumnStatistics(_rows, _evaluation.FitBias, arena, _workers, _evaluation.Alpha), arena);
        _expectedGap = 1;
    }

    /// <summary>Evaluates the iterate, raises D if it can, and returns the iterate's F.</summary>
    private double Measure(AlphaRule? rule = null)
    {
        _evaluation.Run<TLoss>(_w, rule);
        Certificate = Certificate with { LowerBound = Math.Max(Certificate.LowerBound, _evaluation.LowerBound(_penalty, _statistics)) };
        return _evaluation.Loss + _penalty.Value(_w);
    }

    private bool AcceptIf(bool isGood, double objective)
    {
        if (isGood)
        {
            Model.CopyFrom(_w);
            Certificate = Certificate with { Objective = objective };
            _modelLoss = _evaluation.Loss;
            Scores = _evaluation.Scores;
        }

        return isGood;
    }

    /// <summary>If every row is on its side, a slightly longer model has no loss at all, which is better when the penalty is tiny.</summary>
    private double StretchIfSeparated(double objective, double tolerance)
    {
        double stretch = (1 + (Math.Min(tolerance, Tuning.StartError) / 10)) / (1 - _evaluation.WorstSlack);
        if (_evaluation.WorstSlack is > 0 and < 1 && !_penalty.IsAnchored && stretch * stretch * _penalty.Value(_w) < objective * (1 - (tolerance / 5)))
        {
            _w.Scale(stretch);
            return Measure();
        }

        return objective;
    }

    /// <summary>Drops the weights that the model does not need, if a gap evaluation shows that this costs next to nothing.</summary>
    private void Prune(double tolerance)
    {
        var pruning = new Pruning(_rows, _statistics, _penalty, _evaluation, _workers);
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

    private Stepper NewStepper(ColumnStatistics statistics, Arena owner) =>
        new(_rows, statistics, _evaluation, static (columns, arena, workers) => new DualSweep<TLoss>(columns, arena, workers), owner, _workers);
}
