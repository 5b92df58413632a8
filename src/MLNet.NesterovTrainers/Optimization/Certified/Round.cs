using MLNet.NesterovTrainers.Kernels;

namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>What a round is to achieve.</summary>
/// <param name="Tolerance">The relative gap to reach on the working set.</param>
/// <param name="Certify">Whether the lower bound must reach it too, or only the weights.</param>
/// <param name="Plain">Whether λ₂ alone conditions the problem well enough to drop the proximal term.</param>
/// <param name="EndsAtFullSweep">Whether a sweep of all working rows is so costly that a survey, which runs on all threads, should take its place.</param>
/// <param name="MostVisits">The work after which the round ends anyway.</param>
internal readonly record struct RoundGoal(double Tolerance, bool Certify, bool Plain, bool EndsAtFullSweep, double MostVisits, bool Unpenalised);

/// <summary>
/// Steers the steps on one working set: the momentum and its restarts, the scale c of the steps, which rows sleep,
/// and the closing repair of α. What it learns about c and sleep carries over to the next round.
/// </summary>
internal sealed class Round(Subproblem subproblem, WorkingRows working, WorkingColumns columns, PassCounter passes, int seed)
{
    private SplitMix _random = new(seed);
    private double _sleepFactor = Tune.G("sleep", 6);
    private double _mostMomentum = Tune.G("beta", 0.9);
    private double _strictness = 1;

    /// <summary>c: about the slack that moves a typical α from one bound to the other.</summary>
    public double Scale { get; set; } = Tune.G("c", 1.5);

    /// <summary>The estimate after the last step that moved the weights.</summary>
    public Estimate Last { get; private set; }

    /// <summary>The slack beyond which rows were last sent to sleep.</summary>
    public double SleepBeyond { get; private set; }

    /// <summary>Returns whether the round reached its goal, as far as it can tell.</summary>
    public bool Run(RoundGoal goal)
    {
        subproblem.SetScale(Scale, goal.Plain);
        double end = passes.Visits + goal.MostVisits;
        double rowsShare = Tune.G("rs", 0.4), softShare = Tune.G("ss", 1), hardShare = Tune.G("hs", 0.8), period = Tune.G("period", 2), ad = Tune.G("ad", 0.25), dead = Tune.G("dead", 1.5), bal = Tune.G("bal", 2);
        int every = (int)Tune.G("every", 4);
        (int t, int seen, double logRatio, double sinceFull, bool all) = (1, 0, 0, 0, true);
        SleepBeyond = double.PositiveInfinity;
        Last = new Estimate(default, double.PositiveInfinity, 0, 0);
        while (true)
        {
            double beta = Math.Min(_mostMomentum, (t - 1.0) / (t + 2));
            Estimate now = subproblem.Step(beta, all, SleepBeyond, ref _random);
            double visits = passes.AddSweep(now.Rows.Visited, columns.Count);
            double allowed = goal.Tolerance * Math.Abs(now.Objective);
            double boundGap = now.Objective - now.LowerBound;
            double columnGap = Math.Min(now.ColumnGap, Math.Max(boundGap - now.Rows.Gap, 0));
            if (Tune.Log > 1) { Console.WriteLine($"       {(all ? "A" : " ")} rows {now.Rows.Visited} moved {now.Rows.Moved} F={now.Objective:F6} rg={now.Rows.Gap / now.Objective:E1} soft={now.ColumnGap / now.Objective:E1} hard={boundGap / now.Objective:E1} c={Scale:G3} b={beta:F2} sleep={SleepBeyond:G2} x{_sleepFactor:G2}"); }
            if (all && sinceFull > 0)
            {
                // Sleepers that woke far from the margin were sent to sleep too early.
                _sleepFactor = now.Rows.Gap > Tune.G("wake", 2) * Last.Rows.Gap && now.Rows.Gap > rowsShare * allowed ? Math.Min(_sleepFactor * Tune.G("sup", 2), 1e6) : Math.Max(_sleepFactor * Tune.G("sdown", 0.85), Tune.G("smin2", 4));
            }

            t = now.Objective > Last.Objective ? 1 : t + 1;
            Last = now;
            SleepBeyond = now.Rows.Moved == 0 ? double.PositiveInfinity : _sleepFactor * now.Rows.Slack / now.Rows.Moved;
            bool close = (now.Rows.Gap <= _strictness * rowsShare * allowed && columnGap <= _strictness * softShare * allowed) || boundGap <= Tune.G("hs2", 0.8) * allowed || now.Objective <= 1e-7 * 0 || (now.Rows.Gap < 1e-4 * 0);
            close |= goal.Unpenalised && now.Rows.Gap > 0.5 * now.Objective && now.Rows.Slack < 0.1;
            bool certified = !goal.Certify || now.Objective <= 0 || (goal.Unpenalised && now.Rows.Gap > 0.5 * now.Objective) || boundGap <= hardShare * allowed;
            bool surveys = goal.EndsAtFullSweep && now.Rows.Awake < Tune.G("endawake", 0.4) * working.Count;
            if (passes.IsSpent || (all && passes.Visits > end))
            {
                return false;
            }

            if (close && (all || surveys))
            {
                if (certified || Repair(goal, hardShare * allowed))
                {
                    return true;
                }

                _strictness *= 0.5;
                subproblem.SetScale(Scale, goal.Plain);
                (t, close) = (1, false);
            }

            sinceFull = all ? 0 : sinceFull + visits;
            all = close || sinceFull >= period * working.Count || now.Rows.Awake > 0.9 * working.Count;
            if (all && surveys)
            {
                return false;
            }

            logRatio += Math.Log(((columnGap * bal) + 1e-300) / (now.Rows.Gap + 1e-300));
            if (++seen >= every)
            {
                double change = Scalar.Shrink(logRatio / seen, dead);
                if (change != 0 && !goal.Plain)
                {
                    Scale = Math.Clamp(Scale * Math.Exp(Math.Clamp(ad * (change + (Math.Sign(change) * Tune.G("kick", 1))), -1, 1)), Tune.G("cmin", 1e-3), 1e12);
                    subproblem.SetScale(Scale, goal.Plain);
                }

                (seen, logRatio) = (0, 0);
            }
        }
    }

    public bool RepairOnly(RoundGoal goal, double objective)
    {
        subproblem.SetScale(Scale * 64, goal.Plain);
        Last = Last with { Objective = objective };
        return Repair(goal, 0.8 * goal.Tolerance * objective, (int)Tune.G("stiffat", 4));
    }

    /// <summary>Forgets how strict the last problem had to be.</summary>
    public void Relax() => _strictness = 1;

    public void Tighten() => _strictness *= 0.5;

    private bool Repair(RoundGoal goal, double allowed, int first = 0)
    {
        double before = double.PositiveInfinity;
        int soft = (int)Tune.G("rsteps", 3), stalls = 0;
        double bestResidual = double.PositiveInfinity;
        for (int sweep = first; sweep < Tune.G("rmax", 60) && !passes.IsSpent; sweep++)
        {
            if (sweep < soft)
            {
                subproblem.SetScale(Scale * Math.Pow(Tune.G("rgrow", 4), sweep + 1), goal.Plain);
            }
            else if (sweep >= Tune.G("stiffat", 4))
            {
                subproblem.Stiffen(Tune.G("allow", 0.5) * allowed, Last.Objective);
            }

            Estimate now = subproblem.StepAlpha(ref _random);
            passes.AddSweep(now.Rows.Visited, columns.Count);
            double gap = Last.Objective - now.LowerBound;
            if (Tune.Log > 1) { Console.WriteLine($"      R  rows {now.Rows.Visited} moved {now.Rows.Moved} gap={gap / Last.Objective:E1} rg={now.Rows.Gap:E1} soft={now.ColumnGap:E1}"); }
            if (gap <= allowed)
            {
                return true;
            }

            if (sweep > Tune.G("stiffat", 4) && gap > 0.9 * before && now.ColumnGap > 0.7 * bestResidual && ++stalls > Tune.G("stalls", 1))
            {
                return false;
            }

            before = Math.Min(before, gap);
            bestResidual = sweep >= Tune.G("stiffat", 4) ? Math.Min(bestResidual, now.ColumnGap) : bestResidual;
        }

        return false;
    }
}
