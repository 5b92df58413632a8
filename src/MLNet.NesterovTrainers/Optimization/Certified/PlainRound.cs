using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>
/// The round for a problem that λ₂ conditions by itself, as on normalised text: dual coordinate descent with shrinking
/// (Hsieh et al. 2008), with w = u/λ₂ on all columns. It does not extrapolate. Only the bias takes proximal steps, so a
/// step has next to no work for each column. It stops when a sweep of all working rows estimates a gap within the goal.
/// </summary>
internal sealed class PlainRound(ColumnStatistics statistics, WorkingSet set, DualSweep sweep, Arena arena)
    : IRound, IWorkingIterate
{
    private Buffer<double> _w;
    private Regularizer _penalty = null!;
    private double _l2;
    private double _bias;
    private DualSums _sums;

    public IWorkingIterate Iterate => this;

    [MethodImpl(Jit.Hot)]
    public void Load(Regularizer penalty, GapEvaluation evaluation, Iterate start)
    {
        _w = _w.Length > 0 ? _w : arena.Zeros<double>(set.Columns.PaddedCount);
        _l2 = penalty.Strengths.L2Regularization;
        _penalty = penalty;
        _sums = evaluation.Sums;
        _bias = start.Bias + (evaluation.FitBias ? VectorKernels.Dot(statistics.Centre.Span, start.Weights.Span) : 0);
        for (int j = 0; _sums.Alpha > 0 && j < statistics.Width; j++)
        {
            _w[j] = (evaluation.Correlation(j) - (statistics.Centre[j] * _sums.Imbalance)) / _l2;
        }

        _w.Span[..(_sums.Alpha > 0 ? 0 : _w.Length)].Clear();
    }

    public void Store(Iterate model) => set.Columns.Store(_w, _bias, model);

    public (bool Reached, Estimate Last) Run(RoundGoal goal, double objective, PassCounter passes, ref SplitMix random)
    {
        sweep.Weights = _w;
        sweep.Z = default;
        sweep.Penalty = null;
        sweep.UniformStep = 1 / _l2;
        sweep.BiasStep = statistics.BiasStep > 0
            ? Tuning.PlainBiasShare * Math.Max(statistics.TotalCentredSquare / _l2, set.Rows.Count)
            : 0;
        var shrinking = new ShrinkingSchedule(set.Rows.Count, Tuning.PlainShrinkingFactor);
        for (double end = passes.Visits + goal.MostVisits; ;)
        {
            sweep.Bias = _bias + (sweep.BiasStep * _sums.Imbalance);
            sweep.ShrinkBeyond = shrinking.Beyond;
            set.Rows.Sweep(shrinking.VisitsAll, sweep, ref random);
            _bias = sweep.Bias;
            Estimate now = Settle(sweep.TakeTotals());
            double visits = passes.AddSweep(now.Rows.Visited, statistics.Width / VectorBlock.Padding);
            bool proven = now.BoundGap <= goal.Aim(now.Objective);
            if (passes.IsSpent || (shrinking.VisitsAll && (proven || passes.Visits > end)))
            {
                return (proven && shrinking.VisitsAll, now);
            }

            shrinking.After(now.Rows, visits, unshrink: proven);
        }
    }

    private Estimate Settle(SweepTotals totals)
    {
        _sums.Add(totals.Change, _penalty.Bias.Exists);

        // With u = λ₂w, each column's surplus g(w) − u·w is −λ₂w²/2.
        double lagrangian = _sums.Lagrangian(_penalty, surplus: -_l2 / 2 * VectorKernels.Dot(_w.Span, _w.Span), _bias);

        // Balancing the classes for the bound costs about the imbalance times a row's slack.
        double biasGap = Math.Abs(_sums.Imbalance) / 2;
        return new Estimate(totals, lagrangian + totals.Gap, lagrangian - biasGap, biasGap);
    }
}
