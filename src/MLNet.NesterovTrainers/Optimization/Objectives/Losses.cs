using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization;

/// <summary>
/// A loss ℓ of a row's slack s = 1 − y·score, with its dual: ℓ(s) is the largest DualValue(α) − α(1 − s) over the allowed α.
/// Loops take it as a struct type parameter, so that its calls cost nothing.
/// </summary>
internal interface ILoss
{
    /// <summary>Whether ℓ has a corner at s = 0, where the slack does not tell α.</summary>
    bool HasCorner { get; }

    double Value(double slack);

    /// <summary>ℓ′(s): the α that a slack asks for.</summary>
    double Slope(double slack);

    /// <summary>α less a multiple of α², which the bound relies on when it scales α.</summary>
    double DualValue(double alpha);

    /// <summary>The best α for a row whose slack falls by <paramref name="q"/> for each unit that α rises.</summary>
    double DualStep(double alpha, double slack, double q);

    /// <summary>How fast <see cref="DualStep"/> rises with the slack where it gives α.</summary>
    double Curvature(double alpha, double q);

    /// <summary>Whether α is at a limit, and stays there when the slack changes a little.</summary>
    bool IsAtBound(double alpha, double slack);

    /// <summary>The best score to give every row, if this share of them is positive.</summary>
    double BestConstant(double positiveShare);
}

/// <summary>ℓ(s) = max(0, s), with α in [0, 1].</summary>
internal readonly struct Hinge : ILoss
{
    public bool HasCorner => true;

    [MethodImpl(Jit.Inline)]
    public double Value(double slack) => Scalar.PositivePart(slack);

    [MethodImpl(Jit.Inline)]
    public double Slope(double slack) => slack > 0 ? 1 : 0;

    [MethodImpl(Jit.Inline)]
    public double DualValue(double alpha) => alpha;

    [MethodImpl(Jit.Inline)]
    public double DualStep(double alpha, double slack, double q) => Scalar.Min(Scalar.Max(alpha + (slack * (1 / q)), 0), 1);

    [MethodImpl(Jit.Inline)]
    public double Curvature(double alpha, double q) => (alpha > 0 & alpha < 1 ? 1 : 0) * (1 / q);

    [MethodImpl(Jit.Inline)]
    public bool IsAtBound(double alpha, double slack) => Scalar.PositivePart(slack) <= alpha * slack;

    public double BestConstant(double positiveShare) => positiveShare > 0.5 ? 1 : -1;
}

/// <summary>ℓ(s) = max(0, s)², with α from zero up.</summary>
internal readonly struct SquaredHinge : ILoss
{
    public bool HasCorner => false;

    [MethodImpl(Jit.Inline)]
    public double Value(double slack) => Scalar.PositivePart(slack) * Scalar.PositivePart(slack);

    [MethodImpl(Jit.Inline)]
    public double Slope(double slack) => 2 * Scalar.PositivePart(slack);

    [MethodImpl(Jit.Inline)]
    public double DualValue(double alpha) => alpha - (0.25 * alpha * alpha);

    [MethodImpl(Jit.Inline)]
    public double DualStep(double alpha, double slack, double q) => Scalar.Max(alpha + ((slack - (0.5 * alpha)) * (1 / (q + 0.5))), 0);

    [MethodImpl(Jit.Inline)]
    public double Curvature(double alpha, double q) => (alpha > 0 ? 1 : 0) * (1 / (q + 0.5));

    [MethodImpl(Jit.Inline)]
    public bool IsAtBound(double alpha, double slack) => alpha == 0 & slack <= 0;

    public double BestConstant(double positiveShare) => (2 * positiveShare) - 1;
}
