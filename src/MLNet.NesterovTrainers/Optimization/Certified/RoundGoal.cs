namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>What follows a step.</summary>
internal enum StepDecision
{
    Continue,

    /// <summary>The active rows look done: the next sweep must show that the shrunk rows are too.</summary>
    Unshrink,

    /// <summary>The weights are good and the bound is not.</summary>
    RepairAlpha,

    Reached,
}

/// <summary>What a round is to achieve.</summary>
/// <param name="Tolerance">The relative gap to reach on the working set.</param>
/// <param name="Certify">Whether the lower bound must reach it too, or only the weights.</param>
/// <param name="MostVisits">The work after which the round ends anyway.</param>
internal readonly record struct RoundGoal(double Tolerance, bool Certify = true, double MostVisits = double.PositiveInfinity)
{
    /// <summary>The gap to aim at.</summary>
    public double Aim(double objective) => Tuning.AimShare * Tolerance * Math.Abs(objective);

    /// <param name="now">The estimate after the step.</param>
    /// <param name="complete">Whether the estimate covers all working rows.</param>
    /// <param name="strictness">A factor on the parts of the gap, which falls each time that they looked closer than they were.</param>
    public StepDecision Decide(Estimate now, bool complete, double strictness)
    {
        double aim = Aim(now.Objective);
        bool proven = now.BoundGap <= aim;
        bool weightsAreGood = now.Rows.Gap <= strictness * aim / 2 && now.LeastColumnGap <= strictness * Tolerance * Math.Abs(now.Objective);
        if (!proven && !weightsAreGood)
        {
            return StepDecision.Continue;
        }

        if (!complete)
        {
            return StepDecision.Unshrink;
        }

        if (proven || !Certify || now.Objective <= 0)
        {
            return StepDecision.Reached;
        }

        return StepDecision.RepairAlpha;
    }
}
