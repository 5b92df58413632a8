using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;

namespace MLNet.NesterovTrainers.Optimization.Certified;

internal sealed class CertifiedSolver : IDisposable
{
    private readonly Arena _arena = new();
    private readonly RowSet _rows;
    private readonly ColumnProfile _profile;
    private readonly Workers _workers;
    private readonly Survey _survey;
    private readonly WorkingColumns _columns;
    private readonly WorkingRows _working;
    private readonly WorkingSetRule _rule;
    private readonly Subproblem _subproblem;
    private readonly Iterate _current;
    private Round _round = null!;
    private SplitMix _random;
    private double _excess = 1;
    private bool _ranked;
    private double _scale = Tune.G("c", 1.5);
    public int Rounds;

    public CertifiedSolver(RowSet rows, ColumnProfile profile, int seed, Workers workers)
    {
        (_rows, _profile, _workers) = (rows, profile, workers);
        _random = new SplitMix(seed);
        _survey = new Survey(rows, profile.BiasStep > 0, _arena, workers);
        _columns = new WorkingColumns(profile, _arena);
        _working = new WorkingRows(rows, _survey.Alpha, _columns, _arena, workers);
        _rule = new WorkingSetRule(rows, profile, _survey, _arena, workers);
        _subproblem = new Subproblem(rows, profile, _columns, _working, _arena, workers);
        _current = new Iterate(rows.Width, _arena);
        Best = new Iterate(rows.Width, _arena);
    }

    public Iterate Best { get; }

    public double Objective { get; private set; }

    public double LowerBound { get; private set; }

    public void Dispose() => _arena.Dispose();

    private double Measure(Penalty p, AlphaRule? rule = null)
    {
        long t0 = Tune.Now;
        _survey.Run(_current, rule);
        LowerBound = Math.Max(LowerBound, _survey.LowerBound(p, _profile));
        double f = _survey.Loss + _current.PenaltyValue(p);
        Tune.Add(2, t0);
        Tune.Cost += (_rows.ValueCount * (_rows.ValueCount > 0.4 * _rows.Count * _rows.Width ? 0.12 : 0.5)) + (6.0 * _rows.Count) + (4 * _rows.Width);
        return f;
    }

    private bool IsPlain(Penalty p) => p.L1Regularization == 0 && _profile.TotalSpread <= Tune.G("plain", 3) * _rows.Count * p.L2Regularization;

    public void Solve(Penalty p, double tol, PassCounter passes, bool top = true)
    {
        int size = (int)(_rows.Count / Tune.G("sf", 8));
        if (size >= Tune.G("smin", 2000) && (size >= (p.L1Regularization > 0 ? Tune.G("sd1", 8) : Tune.G("sd", 30)) * _rows.Width || (p.L1Regularization > 0 && size >= Tune.G("sl1", 20000))))
        {
            long t0 = Tune.Now;
            RowSet sample = _rows.Sample(_arena, size, ref _random);
            Tune.Add(3, t0);
            using var child = new CertifiedSolver(sample, _profile, (int)_random.Next(), _workers);
            child.Solve(p, Math.Max(Tune.G("stol", 0.01), p.L1Regularization > 0 ? 0 : Tune.G("sk", 3) * _rows.Width / size), passes, false);
            _current.CopyFrom(child.Best);
            _rule.RankColumns(p, child._survey, _current);
            _rule.ChooseColumns(p, _columns);
            _rule.MeasureExposure(_columns, sample.Count);
            _ranked = true;
            _excess = (_current.CountNonZeros() + 1.0) / sample.Count;
            _scale = Math.Min(child._round?.Scale ?? 1, Tune.G("cupmax", 1)) * Tune.G("cup", 0.3);
            Objective = Measure(p, child._survey.DescribeAlpha(Tune.G("tie", 0.02)));
        }
        else if (p.L1Regularization > 0)
        {
            double s0 = _rows.ShareOf(0), s1 = _rows.ShareOf(1);
            bool fb = _survey.FitBias;
            _current.Bias = !fb ? 0 : s1 > s0 ? 1 : -1;
            Objective = Measure(p, new AlphaRule(double.PositiveInfinity, fb ? Math.Min(s0, s1) / s0 : 1, fb ? Math.Min(s0, s1) / s1 : 1));
        }
        else
        {
            Objective = 1;
        }

        Best.CopyFrom(_current);
        _round = new Round(_subproblem, _working, _columns, passes, (int)_random.Next()) { Scale = _scale };
        double widen = 1;
        bool escaped = false, polish = false;
        int polishes = 0;
        for (; !passes.IsSpent && Objective - LowerBound > tol * Objective; Rounds++)
        {
            long t0 = Tune.Now;
            if (Rounds > 0) { passes.Add(_rows.Count); }
            double outside = 0;
            if (!_ranked)
            {
                _rule.RankColumns(p, _survey, _current);
                outside = _rule.ChooseColumns(p, _columns);
            }

            double gap = (Objective - LowerBound) / Objective;
            double target = Math.Max(tol, Tune.G("ot", 0.1) * outside / (1 + outside));
            double share = widen * Tune.G("band", 4) * Math.Sqrt(_excess + (Tune.G("oe", 0.05) * outside));
            _rule.ChooseRows(share, Tune.G("floor", 0.05), escaped, _working);
            _subproblem.Load(p, _survey, _current);
            Tune.Add(3, t0);
            bool large = _rows.ValueCount > Tune.G("large", 4e6) && _working.Count > Tune.G("largeshare", 0.5) * _rows.Count && _columns.Count > 0.1 * _rows.Width && widen == 1;
            var goal = new RoundGoal(target, top && target == tol && !(_ranked && _columns.Count < 0.1 * _rows.Width), IsPlain(p), large, Math.Max(Tune.G("budget", 30) * _rows.Count, 3e5), p == default);
            bool reached = polish ? _round.RepairOnly(goal, Objective) : _round.Run(goal);
            _ranked = false;
            _working.Flush();
            _subproblem.Store(_current);
            double f = Measure(p);
            Estimate last = _round.Last;
            double surprise = f - last.Objective;
            if (Tune.Log > 0) { Console.WriteLine($"  n={_rows.Count} round {Rounds} rows {_working.Count} cols {_columns.Count} F={f:F6} D={LowerBound:F6} gap={(f - LowerBound) / f:E1} c={_round.Scale:G3} est={last.Objective:F6} out={outside:G3} share={share:G2} reached={reached} nz={_current.CountNonZeros()} work={passes.Visits / _rows.Count:F1}"); }
            polish = reached && goal.Certify && Math.Abs(surprise) < tol * f && _rule.WorstLeftOut(p, _current, _columns) <= 1 && f <= Objective * (1 + tol) && ++polishes % 4 != 0 && Tune.G("polish", 1) > 0 && (f - LowerBound) > Tune.G("pgap", 3) * tol * f;
            if (_survey.WorstSlack is > 0 and < 0.9)
            {
                double stretch = (1 + Math.Min(1e-3, 0.1 * tol)) / (1 - _survey.WorstSlack);
                if (stretch * stretch * _current.PenaltyValue(p) < f * (1 - (0.2 * tol)))
                {
                    foreach (ref double v in _current.Weights.Span) { v = Iterate.Round(v * stretch); }
                    _current.Bias = Iterate.Round(_current.Bias * stretch);
                    f = Measure(p);
                }
            }

            escaped = f > Objective && surprise > target * f;
            if (escaped) { widen *= Tune.G("widen", 1.5); _current.CopyFrom(Best); }
            else
            {
                if (reached && f - LowerBound > tol * f && target == tol && surprise > 0.3 * tol * f) { widen *= Tune.G("widen2", 1.2); }
                _excess = Math.Min((Math.Min(f, Objective) - LowerBound) / f, (Math.Max(0, surprise) + last.Rows.Gap + last.ColumnGap) / f) * Tune.G("ex", 0.3);
            }

            if (f <= Objective)
            {
                Best.CopyFrom(_current);
                Objective = f;
            }

            if (!top && reached && outside <= Tune.G("sout", 0.2) && surprise < tol * f) { break; }
        }
    }
}
