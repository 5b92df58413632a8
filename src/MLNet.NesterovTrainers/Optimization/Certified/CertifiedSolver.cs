using System.Diagnostics;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>
/// Minimises an <see cref="Objective"/> in rounds. A round works on the rows and columns that can matter, and a
/// <see cref="GapEvaluation"/> of all of them judges it. The solve stops once the relative duality gap (F − D)/F is
/// within the tolerance, or the passes are spent. The answer is the last iterate that a gap evaluation accepted,
/// perhaps stretched, and then pruned. See docs/method.md.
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
    private Stepper<TLoss> _stepper;
    private SplitMix _random;
    private Objective _objective;
    private Regularizer _penalty;
    private double _modelLoss;

    // The relative gap that the next round is expected to close, which sets how many rows it takes.
    private double _expectedGap = 1;

    // Writes the iterate of the round or sample in progress, if there is one.
    private Action<Iterate>? _storeLatest;

    public CertifiedSolver(Objective objective, int seed, Workers workers, Action<FormattableString> log)
    {
        _objective = objective;
        _rows = objective.Rows;
        _statistics = objective.Statistics;
        _penalty = objective.Penalty;
        _workers = workers;
        _log = log;
        _random = new SplitMix(seed);
        _evaluation = new GapEvaluation(_rows, objective.HasBias, _arena, workers);
        _stepper = NewStepper(_statistics, new Arena());
        _w = new Iterate(_rows.Width, _arena);
        Model = new Iterate(_rows.Width, _arena);
    }

    public Iterate Model { get; }

    public Certificate Certificate { get; private set; }

    public ScoreTally Scores { get; private set; }

    public int DefaultPasses =>
        (int)Math.Clamp(
            DefaultWork / (_rows.Count * (_rows.ValuesPerRow + PassCounter.RowOverhead)),
            LeastDefaultPasses,
            MostDefaultPasses);

    /// <summary>Whether λ₂ conditions the problem by itself, so that it needs no proximal term.</summary>
    private bool IsPlain => _penalty is { IsUniform: true, IsQuadratic: true, Strengths.L2Regularization: > 0 }
        && _statistics.TotalCentredSquare <= Tuning.PlainCondition * _rows.Count * _penalty.Strengths.L2Regularization;

    public void Solve(Objective objective, double tolerance, PassCounter passes)
    {
        Solve(objective, tolerance, passes, needsProof: true);
        if (_penalty.HasL1 && Certificate.IsWithin(tolerance))
        {
            Prune(tolerance);
        }
    }

    public void StoreLatest(Iterate model)
    {
        if (_storeLatest is null)
        {
            model.CopyFrom(_w);
        }
        else
        {
            _storeLatest(model);
        }
    }

    public void Dispose()
    {
        _stepper.Dispose();
        _arena.Dispose();
    }

    private void Solve(Objective next, double tolerance, PassCounter passes, bool needsProof)
    {
        bool isFromSample = Start(next, passes);
        var history = new SolveHistory(Certificate.Gap) { PrefersNewton = isFromSample && !default(TLoss).HasCorner };
        bool IsDone() => history.Last == Decision.Finish || passes.IsSpent || Certificate.IsWithin(tolerance);

        for (int round = 1; !IsDone(); round++)
        {
            Certificate before = Certificate;
            RoundGoal goal = ChooseWorkingSet(history, isFirst: round == 1, tolerance, needsProof);
            IRound kind = _stepper.NextRound(history, _penalty, IsPlain);
            (bool reached, Estimate estimate) = RunRound(kind, goal, passes);
            bool newtonGoesOn = history.PrefersNewton && !default(TLoss).HasCorner;
            history.PrefersNewton = newtonGoesOn || (!reached && kind == _stepper.Accelerated);
            double objective = StretchIfSeparated(Measure(), tolerance);
            AcceptIf(objective <= Certificate.Objective, objective);
            Debug.Assert(!(Certificate.Objective > before.Objective), "A round never raises the best F.");
            Debug.Assert(!(Certificate.LowerBound < before.LowerBound), "A round never lowers the best D.");

            bool columnsAreSettled = history.KeepsColumns || _stepper.Set.Columns.Count == _rows.Width;
            var result = new RoundResult(
                goal,
                reached,
                estimate.Objective,
                objective,
                Certificate,
                history.CountStalls(Certificate.Gap),
                columnsAreSettled);
            Decision decision = result.Decide(tolerance, needsProof);
            LogRound(needsProof ? "Round" : "Sample round", round, objective, decision);
            Follow(decision, history, result, estimate, passes);
        }
    }

    private void LogRound(string name, int round, double objective, Decision decision)
    {
        WorkingSet set = _stepper.Set;
        FormattableString size = $"{set.Rows.Count} rows, {set.Columns.Count} columns";
        _log($"{name} {round}: {size}, objective {objective:G6}, bound {Certificate.LowerBound:G6}, {decision}.");
    }

    private RoundGoal ChooseWorkingSet(SolveHistory history, bool isFirst, double tolerance, bool needsProof)
    {
        WorkingSet set = _stepper.Set;
        double outside = 0;
        if (_penalty.HasL1 && _stepper.NewtonTakesAllColumns)
        {
            set.Columns.Choose([], 0);
        }
        else
        {
            outside = set.ChooseColumns(_penalty, _evaluation, _w, keep: history.KeepsColumns || isFirst);
        }

        double mostVisits = Math.Max(_stepper.RoundPasses(_penalty) * _rows.Count, Tuning.LeastRoundVisits);
        if (history.Last == Decision.LastResort)
        {
            set.ChooseRows<TLoss>(share: 1, keep: false);
            return new RoundGoal(tolerance, MostVisits: mostVisits);
        }

        set.ChooseRows<TLoss>(
            history.Widening * Tuning.BandWidth * Math.Sqrt(_expectedGap), keep: history.Last == Decision.Undo);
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
        _evaluation.SlacksAreCurrent = false;
        return outcome;
    }

    private void Follow(
        Decision decision, SolveHistory history, RoundResult result, Estimate estimate, PassCounter passes)
    {
        bool entersLastResort = decision == Decision.LastResort && history.Last != decision;
        history.Follow(decision);
        if (result.IsSpoilt || entersLastResort)
        {
            ReturnToModel();
        }
        else
        {
            double unforeseen = Math.Max(0, result.Measured - result.Expected);
            double estimatedGap = unforeseen + estimate.Rows.Gap + estimate.ColumnGap;
            _expectedGap = Math.Max(0, Math.Min(Certificate.Gap, estimatedGap)) / Certificate.Objective;
        }

        if (entersLastResort)
        {
            Remeasure();
        }

        passes.Add(decision == Decision.Finish ? 0 : _rows.Count);
    }

    /// <summary>
    /// A stall often means that the steps suit rows that do not matter. So take new ones, from the support vectors.
    /// </summary>
    private void Remeasure()
    {
        var arena = new Arena();
        using Stepper<TLoss> old = _stepper;
        ColumnStatistics statistics = _statistics.OnSupportVectors(_rows, _evaluation.Alpha, arena, _workers);
        _stepper = NewStepper(statistics.CentredFor(_penalty.Bias, arena), arena);
        _expectedGap = 1;
    }

    /// <summary>Evaluates the iterate, raises D if it can, and returns the iterate's F.</summary>
    private double Measure(AlphaRule? rule = null)
    {
        _evaluation.Run<TLoss>(_w, rule);
        bool alphaFollowsSlacks = rule is not null && _evaluation.AlphaSum > 0;
        _stepper.Accelerated.StartsGently = alphaFollowsSlacks && !default(TLoss).HasCorner;
        double bound = _evaluation.LowerBound(_penalty, _w, _statistics);
        Certificate = Certificate with { LowerBound = Math.Max(Certificate.LowerBound, bound) };
        return _evaluation.Loss + _penalty.Value(_w);
    }

    private void ReturnToModel()
    {
        _w.CopyFrom(Model);
        _evaluation.SlacksAreCurrent = false;
    }

    private bool AcceptIf(bool isGood, double objective)
    {
        if (isGood)
        {
            Debug.Assert(_evaluation.SlacksAreCurrent, "Only an iterate that was just measured is accepted.");
            Debug.Assert(_penalty.Allows(_w, factor: 1), "F is that of a model within the limits.");
            Debug.Assert(_w.Bias == Iterate.Round(_w.Bias), "The bias that was measured is the one that a user gets.");
            Debug.Assert(_objective.HasBias || _w.Bias == 0, "There is no bias unless the objective has one.");
            Model.CopyFrom(_w);
            Certificate = Certificate with { Objective = objective };
            _modelLoss = _evaluation.Loss;
            Scores = _evaluation.Scores;
        }

        return isGood;
    }

    /// <summary>
    /// If every row is on its side, a slightly longer model has no loss at all, which is better when the penalty is
    /// tiny.
    /// </summary>
    private double StretchIfSeparated(double objective, double tolerance)
    {
        if (_penalty.IsAnchored || _evaluation.WorstSlack is not (> 0 and < 1))
        {
            return objective;
        }

        double stretch = (1 + (Math.Min(tolerance, Tuning.StartError) / 10)) / (1 - _evaluation.WorstSlack);
        bool pays = stretch * stretch * _penalty.Value(_w) < objective * (1 - (tolerance / 5));
        if (pays && _penalty.Allows(_w, stretch))
        {
            _w.Scale(stretch);
            return Measure();
        }

        return objective;
    }

    /// <summary>
    /// Drops the weights that the model does not need, if a gap evaluation shows that this costs next to nothing.
    /// </summary>
    private void Prune(double tolerance)
    {
        var pruning = new Pruning(_rows, _statistics, _penalty, _evaluation, _workers);
        double limit = Math.Min(
            Certificate.Objective * (1 + (Tuning.PruningShare * tolerance)), Certificate.LowerBound / (1 - tolerance));
        bool TryToAccept()
        {
            double objective = Measure();
            bool isProven = (Certificate with { Objective = objective }).IsWithin(tolerance);
            return AcceptIf(objective <= limit && isProven, objective);
        }

        // Merging changes no score, so one gap evaluation can judge both changes.
        ReturnToModel();
        bool merged = pruning.MergeCopies(_w);
        bool dropped = pruning.DropTraces<TLoss>(_w, (limit - Certificate.Objective) * Tuning.AimShare);
        bool accepted = (merged || dropped) && TryToAccept();
        if (!accepted && merged && dropped)
        {
            ReturnToModel();
            pruning.MergeCopies(_w);
            TryToAccept();
        }

        ReturnToModel();
    }

    private Stepper<TLoss> NewStepper(ColumnStatistics statistics, Arena owner) =>
        new(_rows, statistics, _evaluation, owner, _workers);
}
