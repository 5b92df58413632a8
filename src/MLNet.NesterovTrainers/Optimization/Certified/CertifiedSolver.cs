using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>
/// Minimises F in rounds, until a <see cref="Survey"/> of all rows and columns shows (F − D)/F ≤ tolerance. A round takes
/// extrapolated proximal steps on the rows and columns that the last survey says can matter. If it makes F worse through
/// rows that it left out, it is undone and the next round takes more of them.
/// </summary>
internal sealed partial class CertifiedSolver : ISolver
{
    // The default limit spends about this many operations on values, but allows at least this many passes.
    private const double DefaultWork = 2e9;
    private const int LeastDefaultPasses = 1000;
    private const int MostDefaultPasses = 1_000_000;

    // λ₂ conditions the problem by itself while the mean squared norm of a row is within this multiple of nλ₂.
    private const double PlainCondition = 3;

    // The share of resting rows that a round takes is this multiple of the root of the expected relative excess of F.
    private const double BandWidth = 2.5;
    private const double ExcessShareOfGap = 0.3;
    private const double WideningAfterEscape = 1.5;
    private const double WideningAfterSurprise = 1.2;

    // While columns left out are over λ₁ by some fraction, these multiples of it loosen the round and add to the excess.
    private const double OutsideTolerance = 0.1;
    private const double OutsideExcess = 0.05;
    private const double SampleOutside = 0.2;

    // Where many α fit the same weights, rounds can take turns breaking the limits of the columns that they left out.
    // So once a round meets its goal and still leaves this share of the gap, no column leaves the working set.
    private const double StalledGapShare = 0.9;

    // A round that runs out of work and leaves this share of the gap may be going in circles.
    private const double SlowGapShare = 0.7;

    private const double RoundPasses = 30;
    private const double LeastRoundVisits = 3e5;
    private const double LargeValueCount = 4e6;

    // A round that met its goal but left this multiple of the tolerance is followed by repairs alone, at most this many in a row.
    private const double PolishGap = 3;
    private const int MostPolishes = 3;

    // Pruning tries at most this share of the scores' spread, and may raise F by this share of the tolerance.
    private const double MostPrunedSpread = 0.01;
    private const double PruningCost = 0.05;

    private readonly Arena _arena = new();
    private readonly RowSet _rows;
    private readonly ColumnProfile _profile;
    private readonly Workers _workers;
    private readonly Survey _survey;
    private readonly WorkingColumns _columns;
    private readonly WorkingRows _working;
    private readonly WorkingSetRule _rule;
    private readonly Subproblem _subproblem;
    private readonly Round _round;
    private readonly Iterate _current;
    private (Survey Survey, Iterate Model)? _peeked;
    private SplitMix _random;
    private Penalty _penalty;
    private double _objective;
    private double _lowerBound;
    private double _modelLoss;
    private double _excess = 1;
    private bool _columnsAreFromSample;
    private bool _inRound;

    public CertifiedSolver(RowSet rows, ColumnProfile profile, int seed, Workers workers)
    {
        (_rows, _profile, _workers) = (rows, profile, workers);
        _random = new SplitMix(seed);
        _survey = new Survey(rows, profile.BiasStep > 0, _arena, workers);
        _columns = new WorkingColumns(profile, rows.ValuesPerRow, _arena);
        _working = new WorkingRows(rows, _survey.Alpha, _columns, _arena, workers);
        _rule = new WorkingSetRule(rows, profile, _survey, _arena, workers);
        _subproblem = new Subproblem(rows, profile, _columns, _working, _arena, workers);
        _round = new Round(_subproblem, _working, _columns, (int)_random.Next());
        _current = new Iterate(rows.Width, _arena);
        Model = new Iterate(rows.Width, _arena);
    }

    /// <summary>The last iterate that a survey accepted.</summary>
    public Iterate Model { get; }

    public Certificate Certificate => new(_objective, _lowerBound);

    public int DefaultPasses =>
        (int)Math.Clamp(DefaultWork / (_rows.Count * (_rows.ValuesPerRow + PassCounter.RowOverhead)), LeastDefaultPasses, MostDefaultPasses);

    public void Solve(Penalty penalty, double tolerance, PassCounter passes)
    {
        Solve(penalty, tolerance, passes, final: true);
        if (penalty.L1Regularization > 0 && Certificate.IsWithin(tolerance))
        {
            Prune(tolerance);
        }
    }

    public (Iterate Model, Certificate Certificate) Peek()
    {
        (Survey survey, Iterate model) = _peeked ??= (new Survey(_rows, _survey.FitBias, _arena, _workers), new Iterate(_rows.Width, _arena));
        StoreLatest(model);
        _survey.Alpha.CopyTo(survey.Alpha);
        _working.UpdateCopy(survey.Alpha);
        survey.Run(model);
        return (model, new Certificate(survey.Loss + model.PenaltyValue(_penalty), Math.Max(_lowerBound, survey.LowerBound(_penalty, _profile))));
    }

    public void Dispose() => _arena.Dispose();

    private void StoreLatest(Iterate model)
    {
        if (_sampleSolver is not null)
        {
            _sampleSolver.StoreLatest(model);
        }
        else if (_inRound)
        {
            _subproblem.Store(model);
        }
        else
        {
            model.CopyFrom(_current);
        }
    }

    /// <summary>A solve that is not <paramref name="final"/> only gives another its start, and needs no certificate.</summary>
    private void Solve(Penalty penalty, double tolerance, PassCounter passes, bool final)
    {
        (Penalty before, _penalty) = (_penalty, penalty);
        Start(before, passes);
        (double widening, bool escaped, bool stalled, int polishes) = (1, false, false, 0);
        while (!passes.IsSpent && !Certificate.IsWithin(tolerance))
        {
            double gapBefore = Certificate.Gap;
            double outside = ChooseWorkingSet(widening, escaped, keepColumns: stalled);
            RoundGoal goal = SetGoal(tolerance, outside, final, widening);
            bool reached = RunRound(goal, polishes > 0, passes);
            double objective = Measure();
            double surprise = objective - _round.Last.Objective;
            bool onlyBoundLags = reached && goal.Certify && Math.Abs(surprise) < tolerance * objective && objective <= _objective * (1 + tolerance)
                && objective - _lowerBound > PolishGap * tolerance * objective && !_rule.MissesColumns(penalty, _current, _columns);
            polishes = onlyBoundLags && polishes < MostPolishes ? polishes + 1 : 0;
            objective = StretchIfSeparated(objective, tolerance);
            escaped = !(objective <= _objective || surprise <= goal.Tolerance * objective);
            widening *= escaped ? WideningAfterEscape : reached && goal.Tolerance == tolerance && surprise > 0.3 * tolerance * objective ? WideningAfterSurprise : 1;
            Conclude(objective, surprise, escaped);
            if (Certificate.IsWithin(tolerance) || (!final && reached && outside <= SampleOutside && surprise < tolerance * objective))
            {
                break;
            }

            stalled |= reached && !escaped && Certificate.Gap > StalledGapShare * gapBefore;
            if (!reached && !goal.EndsAtFullSweep && Certificate.Gap > SlowGapShare * gapBefore)
            {
                _round.SlowDown();
            }

            passes.Add(_rows.Count);
        }
    }

    /// <summary>Returns how far the best column left out is above λ₁, relatively.</summary>
    private double ChooseWorkingSet(double widening, bool escaped, bool keepColumns)
    {
        double outside = 0;
        if (!_columnsAreFromSample)
        {
            _rule.RankColumns(_penalty, _survey, _current);
            if (keepColumns)
            {
                _rule.Keep(_columns);
            }

            outside = _rule.ChooseColumns(_penalty, _columns);
        }

        _rule.ChooseRows(widening * BandWidth * Math.Sqrt(_excess + (OutsideExcess * outside)), escaped, _working);
        return outside;
    }

    private RoundGoal SetGoal(double tolerance, double outside, bool final, double widening)
    {
        double target = Math.Max(tolerance, OutsideTolerance * outside / (1 + outside));
        bool fewColumns = _columns.Count < 0.1 * _rows.Width;
        bool plain = _penalty is { L1Regularization: 0, L2Regularization: > 0 } && _profile.TotalSpread <= PlainCondition * _rows.Count * _penalty.L2Regularization;
        return new RoundGoal(
            Tolerance: target,
            Certify: final && target == tolerance && !(_columnsAreFromSample && fewColumns),
            Plain: plain,
            EndsAtFullSweep: (plain || _rows.ValueCount > LargeValueCount) && _working.Count > 0.5 * _rows.Count && !fewColumns && widening == 1,
            MostVisits: Math.Max(RoundPasses * _rows.Count, LeastRoundVisits),
            Unpenalised: _penalty == Penalty.None);
    }

    private bool RunRound(RoundGoal goal, bool repairOnly, PassCounter passes)
    {
        _subproblem.Load(_penalty, _survey, _current);
        _inRound = true;
        bool reached = repairOnly ? _round.RepairOnly(goal, _objective, passes) : _round.Run(goal, passes);
        (_inRound, _columnsAreFromSample) = (false, false);
        _working.Flush();
        _subproblem.Store(_current);
        return reached;
    }

    /// <summary>Surveys the current iterate, and returns its objective.</summary>
    private double Measure(AlphaRule? rule = null)
    {
        _survey.Run(_current, rule);
        double bound = _survey.LowerBound(_penalty, _profile);
        _lowerBound = bound > _lowerBound ? bound : _lowerBound;
        return _survey.Loss + _current.PenaltyValue(_penalty);
    }

    /// <summary>If every row is on its side, a slightly longer model has no loss at all, which is better when the penalty is tiny.</summary>
    private double StretchIfSeparated(double objective, double tolerance)
    {
        double stretch = (1 + Math.Min(1e-3, 0.1 * tolerance)) / (1 - _survey.WorstSlack);
        if (_survey.WorstSlack is > 0 and < 0.9 && stretch * stretch * _current.PenaltyValue(_penalty) < objective * (1 - (0.2 * tolerance)))
        {
            _current.Scale(stretch);
            return Measure();
        }

        return objective;
    }

    /// <summary>Drops the model's traces of weights, if a survey shows that this costs next to nothing.</summary>
    private void Prune(double tolerance)
    {
        int[] traces = Pruning.FindTraces(Model, _profile, Math.Min(tolerance, MostPrunedSpread));
        if (traces.Length == 0)
        {
            return;
        }

        _current.CopyFrom(Model);
        Pruning.Remove(traces, _current, _profile);
        double objective = Measure();
        if (objective <= _objective * (1 + (PruningCost * tolerance)) && new Certificate(objective, _lowerBound).IsWithin(tolerance))
        {
            Accept(objective);
        }
        else
        {
            _current.CopyFrom(Model);
        }
    }

    private void Accept(double objective)
    {
        Model.CopyFrom(_current);
        (_objective, _modelLoss) = (objective, _survey.Loss);
    }

    private void Conclude(double objective, double surprise, bool escaped)
    {
        if (escaped)
        {
            _current.CopyFrom(Model);
            return;
        }

        if (objective <= _objective)
        {
            Accept(objective);
        }

        double estimatedGap = Math.Max(0, surprise) + _round.Last.Rows.Gap + _round.Last.ColumnGap;
        double excess = ExcessShareOfGap * Math.Min(Certificate.Gap, estimatedGap) / objective;
        _excess = excess > 0 ? excess : 0;
    }
}
