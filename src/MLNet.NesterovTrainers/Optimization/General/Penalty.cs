using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers;

/// <summary>The penalty λ₁‖w‖₁ + (λ₂/2)‖w‖², which a step minimises exactly instead of linearising it.</summary>
public readonly record struct Penalty
{
    private Penalty(double l1, double l2)
    {
        L1Regularization = l1;
        L2Regularization = l2;
    }

    /// <summary>No penalty. This is the default value.</summary>
    public static Penalty None => default;

    /// <summary>λ₁.</summary>
    public double L1Regularization { get; }

    /// <summary>λ₂.</summary>
    public double L2Regularization { get; }

    /// <summary>λ₁‖w‖₁.</summary>
    /// <param name="l1Regularization">λ₁, zero or more.</param>
    public static Penalty L1(double l1Regularization) => ElasticNet(l1Regularization, 0);

    /// <summary>λ₁‖w‖₁ + (λ₂/2)‖w‖².</summary>
    /// <param name="l1Regularization">λ₁, zero or more.</param>
    /// <param name="l2Regularization">λ₂, zero or more.</param>
    public static Penalty ElasticNet(double l1Regularization, double l2Regularization) =>
        new(Require.NotNegative(l1Regularization), Require.NotNegative(l2Regularization));
}
