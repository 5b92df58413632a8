using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>The usual round: Nesterov's extrapolation, with one sweep of the awake rows for each proximal step.</summary>
internal sealed class AcceleratedRound(Subproblem subproblem, ProximalScale c, AlphaRepair repair) : IRound
{
    public IWorkingIterate Iterate => subproblem;

    /// <summary>Halves each time that the weights looked good and the bound could not follow.</summary>
    public double Strictness { get; set; } = 1;

    public (bool Reached, Estimate Last) Run(RoundGoal goal, double objective, PassCounter passes, ref SplitMix random)
    {
        subproblem.SetScale(c.Value);
        c.Forget();
        var sleep = new SleepSchedule(subproblem.RowCount, Tuning.SleepFactor);
        (double end, double objectiveBefore) = (passes.Visits + goal.MostVisits, double.PositiveInfinity);
        for (int t = 1; ;)
        {
            subproblem.Extrapolate(beta: Math.Min(Tuning.MostMomentum, (t - 1.0) / (t + 2)));
            Estimate now = subproblem.Sweep(sleep.VisitsAll, sleep.Beyond, ref random);
            subproblem.Advance();
            double visits = passes.AddSweep(now.Rows.Visited, subproblem.Width);
            (t, objectiveBefore) = (now.Objective > objectiveBefore ? 1 : t + 1, now.Objective);

            StepDecision decision = goal.Decide(now, complete: sleep.VisitsAll, Strictness);
            if (decision == StepDecision.Reached || (decision == StepDecision.RepairAlpha && repair.Run(goal, now.Objective, passes, ref random).Reached))
            {
                return (true, now);
            }

            if (decision == StepDecision.RepairAlpha)
            {
                (t, Strictness) = (1, Strictness / 2);
            }

            if (passes.IsSpent || (sleep.VisitsAll && passes.Visits > end))
            {
                return (false, now);
            }

            sleep.After(now.Rows, visits, wake: decision == StepDecision.Wake);
            if (c.Adapt(now) || decision == StepDecision.RepairAlpha)
            {
                subproblem.SetScale(c.Value);
            }
        }
    }
}
