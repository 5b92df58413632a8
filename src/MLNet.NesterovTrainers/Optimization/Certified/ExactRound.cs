using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>
/// The last resort: the proximal-point method on all rows, and on columns that are only ever added to, without extrapolation. A step is swept until its own duality gap
/// is at most half of its proximal term. Each step then lowers F by at least the other half, so the steps shrink to zero
/// and the gap with them. That holds for any c within fixed limits, so c may follow the cost of the steps.
/// </summary>
internal sealed class ExactRound(Subproblem subproblem, ProximalScale c, AlphaRepair repair) : IRound
{
    public IWorkingIterate Iterate => subproblem;

    public (bool Reached, Estimate Last) Run(RoundGoal goal, double objective, PassCounter passes, ref SplitMix random)
    {
        double end = passes.Visits + goal.MostVisits;
        while (true)
        {
            subproblem.SetScale(c.Value);
            subproblem.Extrapolate(beta: 0);
            (Estimate now, double work) = SolveStep(goal, passes, ref random);
            subproblem.Advance();
            StepDecision decision = goal.Decide(now, complete: true, strictness: 1);
            bool reached = decision == StepDecision.Reached
                || (decision == StepDecision.RepairAlpha && passes.Visits > end && repair.Run(goal, now.Objective, passes, ref random).Reached);
            if (reached || passes.IsSpent || passes.Visits > end)
            {
                return (reached, now);
            }

            c.Value = Math.Clamp(c.Value * (work < Tuning.ExactStepPasses * subproblem.RowCount ? 2 : 0.5), Tuning.SmallestScale, Tuning.LargestScale / 100);
        }
    }

    private (Estimate Last, double Work) SolveStep(RoundGoal goal, PassCounter passes, ref SplitMix random)
    {
        var shrinking = new ShrinkingSchedule(subproblem.RowCount, Tuning.ShrinkingFactor);
        for (double work = 0; ;)
        {
            Estimate now = subproblem.Sweep(shrinking.VisitsAll, shrinking.Beyond, ref random);
            double visits = passes.AddSweep(now.Rows.Visited, subproblem.Width);
            work += visits;
            bool solved = !(now.Rows.Gap > now.ProximalTerm / 2) || now.BoundGap <= goal.Aim(now.Objective) || now.Rows.Gap <= CorrelationRounding.Level * now.Objective;
            if (passes.IsSpent || (solved && shrinking.VisitsAll))
            {
                return (now, work);
            }

            shrinking.After(now.Rows, visits, unshrink: solved);
        }
    }
}
