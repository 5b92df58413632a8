using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>
/// Raises the lower bound once the weights are good. One |uⱼ| above λ₁ scales the whole bound down, so these sweeps move
/// only α, with ever larger steps, which weigh the columns' limits ever more heavily against the rows' slacks.
/// </summary>
internal sealed class AlphaRepair(Subproblem subproblem, ProximalScale c) : IRound
{
    public IWorkingIterate Iterate => subproblem;

    /// <summary>Leaves the steps large.</summary>
    public (bool Reached, Estimate Last) Run(RoundGoal goal, double objective, PassCounter passes, ref SplitMix random)
    {
        subproblem.Extrapolate(beta: 0);
        Estimate now = default;
        (double aim, double leastGap, double leastResidual) = (goal.Aim(objective), double.PositiveInfinity, double.PositiveInfinity);
        for (int sweep = 1, stalls = 0; stalls < Tuning.Patience && !passes.IsSpent; sweep++)
        {
            bool stiff = sweep > Tuning.GrowingSweeps + 1;
            if (stiff)
            {
                subproblem.Stiffen(aim / 2, objective);
            }
            else if (sweep <= Tuning.GrowingSweeps)
            {
                subproblem.SetScale(c.Value * Math.Pow(Tuning.RepairGrowth, sweep));
            }

            now = subproblem.Sweep(allRows: false, double.PositiveInfinity, ref random);
            passes.AddSweep(now.Rows.Visited, subproblem.Width);
            double gap = objective - now.LowerBound;
            if (gap <= aim)
            {
                return (true, now with { Objective = objective });
            }

            stalls += stiff && !(gap < Tuning.Progress * leastGap || now.ColumnGap < Tuning.Progress * leastResidual) ? 1 : 0;
            (leastGap, leastResidual) = (Math.Min(leastGap, gap), stiff ? Math.Min(leastResidual, now.ColumnGap) : leastResidual);
        }

        return (false, now with { Objective = objective });
    }
}
