namespace MLNet.NesterovTrainers.Optimization.Blocks;

/// <summary>The <see cref="DualBound"/> where every column has the same penalty and no limits.</summary>
internal static class UniformBound
{
    /// <param name="rows">Σ pᵢφ(καᵢ).</param>
    /// <param name="strengths">λ₁ and λ₂.</param>
    /// <param name="largestCorrelation">‖u‖∞.</param>
    /// <param name="squaredExcess">Σⱼ max(|uⱼ| − λ₁, 0)².</param>
    public static double Of(DualCurve rows, Penalty strengths, double largestCorrelation, double squaredExcess)
    {
        // Either scale α down until no |uⱼ| is over λ₁, or pay for the excess, which takes a λ₂.
        double l1 = strengths.L1Regularization;
        double l2 = strengths.L2Regularization;
        double withoutExcess = rows.Best(largestCorrelation <= l1 ? 1 : l1 / largestCorrelation);
        double paying = l2 > 0 ? (rows + new DualCurve(0, squaredExcess / (2 * l2))).Best(1) : 0;
        return Math.Max(withoutExcess, paying);
    }
}
