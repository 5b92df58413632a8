namespace MLNet.NesterovTrainers;

/// <summary>The penalty λ₁‖w‖₁ + (λ₂/2)‖w‖². The default value is no penalty.</summary>
public readonly record struct Penalty
{
    internal Penalty(double l1, double l2)
    {
        L1Regularization = l1;
        L2Regularization = l2;
    }

    /// <summary>λ₁.</summary>
    public double L1Regularization { get; }

    /// <summary>λ₂.</summary>
    public double L2Regularization { get; }

    internal double Value(double absoluteSum, double squaredSum) => (L1Regularization * absoluteSum) + (0.5 * L2Regularization * squaredSum);
}
