using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>
/// The accelerated proximal-point method, after accelerated proximal SDCA (Shalev-Shwartz and Zhang 2014): Nesterov's
/// extrapolation, with one sweep of dual coordinate descent over the active rows for each proximal step. The momentum
/// restarts when F rises. It stops when a sweep of all working rows estimates a gap within the goal.
/// </summary>
internal sealed class AcceleratedRound(Subproblem subproblem, ProximalScale c, AlphaRepair repair) : IRound
{
    public IWorkingIterate Iterate => subproblem;

    /// <summary>Halves each time that the weights looked good and the bound could not follow.</summary>
    public double Strictness { get; set; } = 1;

    /// <summary>
    /// Whether the steps start small. That is for an unbounded α that was read off the slacks, whose u is far from what
    /// the penalty balances. With full steps the first rows of a sweep take up all of that, and need dozens of sweeps
    /// to pass it on.
    /// </summary>
    public bool StartsGently { get; set; }

    public (bool Reached, Estimate Last) Run(RoundGoal goal, double objective, PassCounter passes, ref SplitMix random)
    {
        double share = StartsGently ? Tuning.GentleShare : 1;
        subproblem.SetScale(share * c.Value);
        c.Forget();
        var shrinking = new ShrinkingSchedule(subproblem.RowCount, Tuning.ShrinkingFactor);
        double end = passes.Visits + goal.MostVisits;
        double objectiveBefore = double.PositiveInfinity;
        for (int t = 1; ;)
        {
            subproblem.Extrapolate(beta: Math.Min(Tuning.MostMomentum, (t - 1.0) / (t + 2)));
            Estimate now = subproblem.Sweep(shrinking.VisitsAll, shrinking.Beyond, ref random);
            subproblem.Advance();
            double visits = passes.AddSweep(now.Rows.Visited, subproblem.Width);
            t = now.Objective > objectiveBefore ? 1 : t + 1;
            objectiveBefore = now.Objective;

            StepDecision decision = goal.Decide(now, complete: shrinking.VisitsAll, Strictness);
            bool isRepaired = decision == StepDecision.RepairAlpha
                && repair.Run(goal, now.Objective, passes, ref random).Reached;
            if (decision == StepDecision.Reached || isRepaired)
            {
                return (true, now);
            }

            if (decision == StepDecision.RepairAlpha)
            {
                t = 1;
                Strictness = Strictness / 2;
            }

            if (passes.IsSpent || (shrinking.VisitsAll && passes.Visits > end))
            {
                return (false, now);
            }

            shrinking.After(now.Rows, visits, unshrink: decision == StepDecision.Unshrink);
            if (share < 1)
            {
                share = Math.Min(1, share * Tuning.GentleGrowth);
                subproblem.SetScale(share * c.Value);
            }
            else if (c.Adapt(now) || decision == StepDecision.RepairAlpha)
            {
                subproblem.SetScale(c.Value);
            }
        }
    }
}
