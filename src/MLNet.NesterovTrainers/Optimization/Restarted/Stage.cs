using MLNet.NesterovTrainers.Data;

namespace MLNet.NesterovTrainers.Optimization.Restarted;

/// <summary>One run of the paper's recurrence, from rest.</summary>
/// <param name="StepsPerPass">The number of batches that a pass deals the rows into: a power of two.</param>
/// <param name="Passes">Its length.</param>
internal readonly record struct Stage(int StepsPerPass, int Passes)
{
    /// <summary>The length of a round of stages, unless the limit on passes calls for another.</summary>
    public const int UsualRound = 100;

    // The first batches have about this many rows, or fewer if a pass would then have fewer steps than this.
    private const int FirstBatch = 64;
    private const int LeastFirstSteps = 64;

    // A step works on every column. A pass may do that for this many columns for each value that it reads.
    private const int MostColumnsPerValue = 4;

    // The batches grow by one factor from each stage to the next, and have all the rows after this many stages.
    private const int GrowingStages = 6;

    // The passes of each stage in a round of the usual length.
    private static readonly int[] UsualPasses = [15, 15, 15, 15, 10, 10, 10, 10];

    /// <summary>
    /// The stages of a round. Small batches take the many steps that get near the optimum, and large ones have too
    /// little noise to kick a weight off zero. A very short round leaves some stages out.
    /// </summary>
    public static IEnumerable<Stage> Round(int passes, RowSet rows)
    {
        double halvings = Math.Floor(Math.Log2(FirstStepsPerPass(rows)));
        int start = 0;
        for (int stage = 0; stage < UsualPasses.Length; stage++)
        {
            double usualEnd = UsualPasses[..(stage + 1)].Sum();
            int end = (int)Math.Ceiling(usualEnd * passes / UsualRound);
            int halvingsLeft = (int)Math.Round(halvings * Math.Max(0, GrowingStages - stage) / GrowingStages);
            if (end > start)
            {
                yield return new Stage(1 << halvingsLeft, end - start);
            }

            start = end;
        }
    }

    private static double FirstStepsPerPass(RowSet rows)
    {
        double wanted = Math.Max(LeastFirstSteps, rows.Count / FirstBatch);
        double values = (rows.ValuesPerRow + PassCounter.RowOverhead) * rows.Count;
        double affordable = MostColumnsPerValue * values / rows.Width;
        return Math.Clamp(Math.Min(wanted, affordable), 1, rows.Count);
    }
}
