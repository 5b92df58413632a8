namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>What follows a round.</summary>
internal enum Decision
{
    /// <summary>Take another round from where this one ended.</summary>
    Continue,

    /// <summary>The gap is within the tolerance.</summary>
    Finish,

    /// <summary>Rows that were left out made F worse. Go back to the last good model, and take more rows.</summary>
    Undo,

    /// <summary>The weights are as good as expected, but the gap evaluation found a far lower bound than the round did. Move α alone, from the gap evaluation's exact u.</summary>
    RepairAlpha,

    /// <summary>The gap has stopped falling. Take the slow steps that are proven to converge, by turns with the fast ones, until it falls again.</summary>
    LastResort,
}

/// <summary>All that the decision after a round depends on.</summary>
/// <param name="Goal">What the round was to achieve.</param>
/// <param name="Reached">Whether it did, by its own estimate.</param>
/// <param name="Expected">F by that estimate.</param>
/// <param name="Measured">F by the gap evaluation.</param>
/// <param name="Best">The least F and the greatest D so far, this round's included.</param>
/// <param name="Stalls">The rounds since the gap last fell to <see cref="Tuning.Progress"/> of what it was.</param>
/// <param name="ColumnsAreSettled">Whether the round had all columns, or all that it has ever had.</param>
internal readonly record struct RoundResult(RoundGoal Goal, bool Reached, double Expected, double Measured, Certificate Best, int Stalls, bool ColumnsAreSettled)
{
    /// <summary>Whether F is worse than before, by more than the round could see. A NaN is.</summary>
    public bool IsSpoilt => !(Measured <= Best.Objective || IsAsExpected) || !double.IsFinite(Measured);

    private bool IsAsExpected => Measured - Expected <= Goal.Tolerance * Measured;

    /// <param name="tolerance">The relative gap that ends the solve.</param>
    /// <param name="needsProof">False for a sample, which only gives another solve its start.</param>
    public Decision Decide(double tolerance, bool needsProof)
    {
        if (Best.IsWithin(tolerance) || (!needsProof && Reached && IsAsExpected && Goal.Tolerance <= tolerance))
        {
            return Decision.Finish;
        }

        if (Stalls / Tuning.MostStalledRounds % 2 == 1)
        {
            return Decision.LastResort;
        }

        if (IsSpoilt)
        {
            return Decision.Undo;
        }

        if (Reached && Goal.Certify && ColumnsAreSettled && Best.RelativeGap > Tuning.RepairGapFactor * tolerance && IsAsExpected)
        {
            return Decision.RepairAlpha;
        }

        return Decision.Continue;
    }
}
