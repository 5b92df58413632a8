namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>
/// What a step suggests about the state of a round. These steer the solver; only a <see cref="GapEvaluation"/> is
/// reported.
/// </summary>
/// <param name="Rows">The totals of the step's sweep.</param>
/// <param name="Objective">F, if the rows left out are on the side of the margin that their α says.</param>
/// <param name="LowerBound">The bound that a gap evaluation would find, if the columns left out are within λ₁.</param>
/// <param name="ColumnGap">The columns' part of the distance from the optimum, in a measure free of units.</param>
/// <param name="ProximalTerm">The proximal term of the step, Σⱼ rⱼ(wⱼ − yⱼ)²/2, with the bias.</param>
internal readonly record struct Estimate(
    SweepTotals Rows, double Objective, double LowerBound, double ColumnGap, double ProximalTerm = 0)
{
    public double BoundGap => Objective - LowerBound;

    /// <summary>The columns' part by its own measure, or by what the bound leaves for it if that is less.</summary>
    public double LeastColumnGap => Math.Min(ColumnGap, Math.Max(BoundGap - Rows.Gap, 0));
}
