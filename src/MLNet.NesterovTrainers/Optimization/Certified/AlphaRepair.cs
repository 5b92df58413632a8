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
        double aim = goal.Aim(objective);
        double leastGap = double.PositiveInfinity;
        double leastResidual = double.PositiveInfinity;
        for (int sweep = 1, stalls = 0; stalls < Tuning.MostStalledSweeps && !passes.IsSpent; sweep++)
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
            leastGap = Math.Min(leastGap, gap);
            if (stiff)
            {
                leastResidual = Math.Min(leastResidual, now.ColumnGap);
            }
        }

        return (false, now with { Objective = objective });
    }
}
