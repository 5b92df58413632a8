using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>
/// Raises the lower bound once the weights are good. One |uⱼ| above λ₁ scales the whole bound down, so these sweeps move
/// only α, with ever larger steps, which weigh the columns' limits ever more heavily against the rows' slacks.
/// </summary>
internal readonly struct AlphaRepair(Subproblem subproblem, PassCounter passes, int columns, double scale, bool plain)
{
    // The scale grows for a few sweeps. After one more, the columns that are still over their limit are made stiff.
    private const double Growth = 4;
    private const double GrowingSweeps = 3;
    private const double StiffShare = 0.5;

    private const int MostSweeps = 60;
    private const int MostStalls = 1;

    /// <summary>Returns whether the bound came within <paramref name="allowed"/> of the objective. A resumed repair starts with stiff columns.</summary>
    public bool Run(double objective, double allowed, bool resumed, ref SplitMix random)
    {
        int firstStiff = (int)GrowingSweeps + 1;
        (double leastGap, double leastResidual, int stalls) = (double.PositiveInfinity, double.PositiveInfinity, 0);
        if (resumed)
        {
            subproblem.SetScale(scale * Math.Pow(Growth, GrowingSweeps), plain);
        }

        for (int sweep = resumed ? firstStiff : 0; sweep < MostSweeps && !passes.IsSpent; sweep++)
        {
            if (sweep < GrowingSweeps)
            {
                subproblem.SetScale(scale * Math.Pow(Growth, sweep + 1), plain);
            }
            else if (sweep >= firstStiff)
            {
                subproblem.Stiffen(StiffShare * allowed, objective);
            }

            Estimate now = subproblem.StepAlpha(ref random);
            passes.AddSweep(now.Rows.Visited, columns);
            double gap = objective - now.LowerBound;
            if (gap <= allowed)
            {
                return true;
            }

            if (sweep > firstStiff && gap > 0.9 * leastGap && now.ColumnGap > 0.7 * leastResidual && ++stalls > MostStalls)
            {
                break;
            }

            leastGap = Math.Min(leastGap, gap);
            leastResidual = sweep >= firstStiff ? Math.Min(leastResidual, now.ColumnGap) : leastResidual;
        }

        return false;
    }
}
