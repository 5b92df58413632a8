using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>
/// The round for a problem that λ₂ conditions by itself, as on normalised text: dual coordinate ascent with w = u/λ₂ on all columns.
/// Only the bias takes proximal steps, so a step has next to no work for each column.
/// </summary>
internal sealed class PlainRound(ColumnProfile profile, WorkingSet set, DualSweep sweep, Arena arena) : IRound, IWorkingIterate
{
    private Buffer<double> _w;
    private double _l2;
    private double _bias;
    private double _mass;
    private double _dual;
    private double _imbalance;

    public IWorkingIterate Iterate => this;

    [MethodImpl(Jit.Hot)]
    public void Load(Regularizer penalty, Survey survey, Iterate start)
    {
        _w = _w.Length > 0 ? _w : arena.Zeros<double>(set.Columns.PaddedCount);
        (_l2, _mass, _dual, _imbalance) = (penalty.Lambda.L2Regularization, survey.Mass, survey.Mass - survey.Bend, survey.Imbalance);
        _bias = start.Bias + (survey.FitBias ? VectorKernels.Dot(profile.Centre.Span, start.Weights.Span) : 0);
        for (int j = 0; _mass > 0 && j < profile.Width; j++)
        {
            _w[j] = (survey.Pull(j) - (profile.Centre[j] * _imbalance)) / _l2;
        }

        _w.Span[..(_mass > 0 ? 0 : _w.Length)].Clear();
    }

    public void Store(Iterate model) => set.Columns.Store(_w, _bias, model);

    public (bool Reached, Estimate Last) Run(RoundGoal goal, double objective, PassCounter passes, ref SplitMix random)
    {
        (sweep.Weights, sweep.Z, sweep.Thresholds, sweep.UniformStep) = (_w, default, default, 1 / _l2);
        sweep.BiasStep = profile.BiasStep > 0 ? Tuning.PlainBiasShare * Math.Max(profile.TotalSpread / _l2, set.Rows.Count) : 0;
        var sleep = new SleepSchedule(set.Rows.Count, Tuning.PlainSleepFactor);
        for (double end = passes.Visits + goal.MostVisits; ;)
        {
            (sweep.Bias, sweep.SleepBeyond) = (_bias + (sweep.BiasStep * _imbalance), sleep.Beyond);
            set.Rows.Sweep(sleep.VisitsAll, sweep, ref random);
            _bias = sweep.Bias;
            Estimate now = Settle(sweep.TakeTotals());
            double visits = passes.AddSweep(now.Rows.Visited, profile.Width / WorkingColumns.Padding);
            bool proven = now.BoundGap <= goal.Aim(now.Objective);
            if (passes.IsSpent || (sleep.VisitsAll && (proven || passes.Visits > end)))
            {
                return (proven && sleep.VisitsAll, now);
            }

            sleep.After(now.Rows, visits, wake: proven);
        }
    }

    private Estimate Settle(SweepTotals totals)
    {
        (_mass, _dual, _imbalance) = (_mass + totals.Mass, _dual + totals.Dual, _imbalance + (profile.BiasStep > 0 ? totals.Imbalance : 0));
        double penalty = _l2 / 2 * VectorKernels.Dot(_w.Span, _w.Span);
        double lagrangian = _dual - penalty - (_imbalance * _bias);

        // Balancing the classes for the bound costs about the imbalance times a row's slack.
        double biasGap = Math.Abs(_imbalance) / 2;
        return new Estimate(totals, lagrangian + totals.Gap, lagrangian - biasGap, biasGap);
    }
}
