using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>What a round is to achieve.</summary>
/// <param name="Tolerance">The relative gap to reach on the working set.</param>
/// <param name="Certify">Whether the lower bound must reach it too, or only the weights.</param>
/// <param name="Plain">Whether λ₂ alone conditions the problem well enough to drop the proximal term.</param>
/// <param name="EndsAtFullSweep">Whether a sweep of all working rows is so costly that a survey, which runs on all threads, should take its place.</param>
/// <param name="MostVisits">The work after which the round ends anyway.</param>
/// <param name="Unpenalised">Whether there is no penalty, so that separating the rows is all there is to do.</param>
internal readonly record struct RoundGoal(double Tolerance, bool Certify, bool Plain, bool EndsAtFullSweep, double MostVisits, bool Unpenalised);

/// <summary>
/// Steers the steps on one working set: the momentum and its restarts, the scale c of the steps, and which rows sleep.
/// What it learns about c and sleep carries over to the next round.
/// </summary>
internal sealed class Round(Subproblem subproblem, WorkingRows working, WorkingColumns columns, int seed)
{
    private const double FirstScale = 1.5;
    private const double MostMomentum = 0.9;

    // The shares of the allowed gap within which the rows' part, the columns' part and the bound itself count as close.
    private const double RowsShare = 0.4;
    private const double ColumnsShare = 1;
    private const double BoundShare = 0.8;

    // Sleepers are visited again once the awake rows have had this many times the work of a full sweep.
    private const double FullSweepPeriod = 2;
    private const double MostlyAwake = 0.9;
    private const double MostlyAsleep = 0.4;

    // A row sleeps beyond a multiple of the mean slack of the rows that move. Below the least multiple, the steps diverge.
    private const double LeastSleepFactor = 4;
    private const double SleepFactorRise = 2;
    private const double SleepFactorFall = 0.85;
    private const double WokenGapRatio = 2;

    // Plain steps cannot diverge, so their rows sleep this many times sooner and longer.
    private const double PlainBoldness = 2.5;

    // Every few steps, c follows the logarithm of the columns' gap over the rows' gap, outside a dead band.
    private const double StepsPerAdaptation = 4;
    private const double ColumnGapWeight = 1.5;
    private const double DeadBand = 1.5;
    private const double AdaptationRate = 0.25;

    // Where the moving rows' α are small, as on nearly separable data, c must be larger in proportion.
    private const double LeastScaleTimesAlpha = 0.5;

    private const int MostPatience = 16;

    private SplitMix _random = new(seed);
    private int _patience = 1;
    private double _sleepFactor = LeastSleepFactor;
    private double _strictness = 1;
    private double _logRatioSum;
    private int _logRatios;

    /// <summary>c: about the slack that moves a typical α from one bound to the other.</summary>
    public double Scale { get; set; } = FirstScale;

    /// <summary>The estimate after the last step that moved the weights.</summary>
    public Estimate Last { get; private set; }

    /// <summary>Returns whether the round reached its goal, as far as it can tell.</summary>
    [MethodImpl(Jit.Hot)]
    public bool Run(RoundGoal goal, PassCounter passes)
    {
        subproblem.SetScale(Scale, goal.Plain);
        double boldness = goal.Plain ? PlainBoldness : 1;
        double end = passes.Visits + goal.MostVisits;
        (int t, double sinceFull, bool all, double sleepBeyond) = (1, 0, true, double.PositiveInfinity);
        (Last, _logRatioSum, _logRatios) = (new Estimate(default, double.PositiveInfinity, 0, 0), 0, 0);
        while (true)
        {
            Estimate now = subproblem.Step(Math.Min(MostMomentum, (t - 1.0) / (t + 2)), _patience, all, sleepBeyond, ref _random);
            double visits = passes.AddSweep(now.Rows.Visited, columns.Count);
            double allowed = goal.Tolerance * Math.Abs(now.Objective);
            if (all && sinceFull > 0)
            {
                AdaptSleep(now, allowed);
            }

            t = now.Objective > Last.Objective ? 1 : t + 1;
            Last = now;
            sleepBeyond = now.Rows.Moved == 0 ? double.PositiveInfinity : _sleepFactor * now.Rows.Slack / boldness / now.Rows.Moved;
            if (passes.IsSpent || (all && passes.Visits > end))
            {
                return false;
            }

            bool separated = goal.Unpenalised && now.Rows.Gap > 0.5 * now.Objective && now.Rows.Slack < 0.1;
            bool close = separated || IsClose(now, allowed);
            bool surveyNext = goal.EndsAtFullSweep && now.Rows.Awake < MostlyAsleep * working.Count;
            if (close && (all || surveyNext))
            {
                if (!goal.Certify || separated || now.Objective <= 0 || now.BoundGap <= BoundShare * allowed || Repair(goal, now.Objective, passes, resumed: false))
                {
                    return true;
                }

                _strictness *= 0.5;
                subproblem.SetScale(Scale, goal.Plain);
                (t, close) = (1, false);
            }

            sinceFull = all ? 0 : sinceFull + visits;
            all = close || sinceFull >= boldness * FullSweepPeriod * working.Count || now.Rows.Awake > MostlyAwake * working.Count;
            if (passes.IsSpent || (all && surveyNext))
            {
                return false;
            }

            AdaptScale(now, goal.Plain);
        }
    }

    /// <summary>A round that leaves the weights, whose objective is known, and goes on with the repair of α.</summary>
    public bool RepairOnly(RoundGoal goal, double objective, PassCounter passes)
    {
        Last = Last with { Objective = objective };
        return Repair(goal, objective, passes, resumed: true);
    }

    /// <summary>
    /// Doubles the sweeps in a step, and the steps between changes of c. Inexact steps and a changing c can
    /// drive each other round a cycle; exact steps at a fixed c cannot.
    /// </summary>
    public void SlowDown() => _patience = Math.Min(2 * _patience, MostPatience);

    /// <summary>Forgets how strict and patient the last problem had to be.</summary>
    public void Relax() => (_strictness, _patience) = (1, 1);

    private bool Repair(RoundGoal goal, double objective, PassCounter passes, bool resumed) =>
        new AlphaRepair(subproblem, passes, columns.Count, Scale, goal.Plain).Run(objective, BoundShare * goal.Tolerance * objective, resumed, ref _random);

    private bool IsClose(Estimate now, double allowed) =>
        now.BoundGap <= BoundShare * allowed
        || (now.Rows.Gap <= _strictness * RowsShare * allowed && now.LeastColumnGap <= _strictness * ColumnsShare * allowed);

    // Sleepers that wake with a large gap were sent to sleep too early.
    private void AdaptSleep(Estimate now, double allowed) =>
        _sleepFactor = now.Rows.Gap > Math.Max(WokenGapRatio * Last.Rows.Gap, RowsShare * allowed)
            ? Math.Min(_sleepFactor * SleepFactorRise, 1e6)
            : Math.Max(_sleepFactor * SleepFactorFall, LeastSleepFactor);

    private void AdaptScale(Estimate now, bool plain)
    {
        _logRatioSum += Math.Log(((ColumnGapWeight * now.LeastColumnGap) + 1e-300) / (now.Rows.Gap + 1e-300));
        if (++_logRatios < StepsPerAdaptation * _patience)
        {
            return;
        }

        double change = Scalar.Shrink(_logRatioSum / _logRatios, DeadBand);
        (_logRatioSum, _logRatios) = (0, 0);
        double scale = Math.Abs(change) > 0 ? Scale * Math.Exp(Math.Clamp(AdaptationRate * (change + Math.CopySign(1, change)), -1, 1)) : Scale;
        scale = now.Rows.Alpha > 0 ? Math.Max(scale, Math.Min(4 * Scale, LeastScaleTimesAlpha * now.Rows.Moved / now.Rows.Alpha)) : scale;
        if (scale != Scale && !plain)
        {
            Scale = Math.Clamp(scale, 1e-3, 1e12);
            subproblem.SetScale(Scale, plain);
        }
    }
}
