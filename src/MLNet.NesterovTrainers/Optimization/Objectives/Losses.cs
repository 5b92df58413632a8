using System.Numerics;
using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization;

/// <summary>
/// A loss ℓ of a row's slack s = 1 − y·score, with its dual φ: ℓ(s) is the largest φ(α) − α(1 − s) over the allowed α.
/// Solvers ask it their questions, and spell out none of its formulas. Loops take it as a struct type parameter, so
/// that its calls cost nothing.
/// </summary>
internal interface ILoss
{
    /// <summary>Whether ℓ has a corner at s = 0, where the slack does not tell α.</summary>
    bool HasCorner { get; }

    double Value(double slack);

    /// <summary>ℓ′(s): the α that a slack asks for.</summary>
    double Slope(double slack);

    /// <summary>φ(α). It is concave, and zero at zero.</summary>
    double DualValue(double alpha);

    /// <summary>
    /// What is left of Σ pᵢφ(αᵢ) when the bound scales α down. The line from zero to that sum is a valid answer for
    /// any loss. One that knows its φ better gets a tighter bound.
    /// </summary>
    /// <param name="alphaSum">Σ pᵢαᵢ.</param>
    /// <param name="dualSum">Σ pᵢφ(αᵢ).</param>
    DualCurve DualUnderScaling(double alphaSum, double dualSum);

    /// <summary>The best α for a row whose slack falls by <paramref name="q"/> for each unit that α rises.</summary>
    double DualStep(double alpha, double slack, double q);

    /// <summary>How fast the dual step rises with the slack where it gives α.</summary>
    double Curvature(double alpha, double q);

    /// <summary>Whether α is at a limit, and stays there when the slack changes a little.</summary>
    bool IsAtBound(double alpha, double slack);

    /// <summary>The best score to give every row, if this share of them is positive.</summary>
    double BestConstant(double positiveShare);

    /// <summary><see cref="Value(double)"/> for each problem of a block.</summary>
    Vector<float> Value(Vector<float> slack);

    /// <summary><see cref="DualValue(double)"/> for each problem of a block.</summary>
    Vector<float> DualValue(Vector<float> alpha);

    /// <summary><see cref="DualStep(double, double, double)"/> for each problem of a block.</summary>
    Vector<float> DualStep(Vector<float> alpha, Vector<float> slack, Vector<float> q);

    /// <summary><see cref="IsAtBound(double, double)"/> for each problem of a block.</summary>
    Vector<int> IsAtBound(Vector<float> alpha, Vector<float> slack);
}

/// <summary>Makes something that is compiled for one loss, such as a solver.</summary>
internal interface ILossUser<out TResult>
{
    TResult With<TLoss>()
        where TLoss : struct, ILoss;
}

/// <summary>The way from an option to its loss, and what follows from any loss.</summary>
internal static class Losses
{
    /// <summary>Hands the type of a loss to its user. No other code tells which loss an option stands for.</summary>
    public static TResult Dispatch<TResult>(NesterovLoss kind, ILossUser<TResult> user) => kind switch
    {
        NesterovLoss.Hinge => user.With<Hinge>(),
        NesterovLoss.SquaredHinge => user.With<SquaredHinge>(),
        _ => throw new ArgumentOutOfRangeException(nameof(kind), kind, "There is no such loss."),
    };

    /// <summary>The loss as an object, for code outside the loops.</summary>
    public static ILoss Of(NesterovLoss kind) => Dispatch(kind, new AsObject());

    /// <summary>A row's part of the duality gap: ℓ(s) − φ(α) + α(1 − s). It is zero where α suits the slack.</summary>
    [MethodImpl(Jit.Inline)]
    public static double Gap<TLoss>(this TLoss loss, double alpha, double slack)
        where TLoss : struct, ILoss => loss.Value(slack) - (alpha * slack) + (alpha - loss.DualValue(alpha));

    private sealed class AsObject : ILossUser<ILoss>
    {
        public ILoss With<TLoss>()
            where TLoss : struct, ILoss => default(TLoss);
    }
}

/// <summary>ℓ(s) = max(0, s), with φ(α) = α for α in [0, 1].</summary>
internal readonly struct Hinge : ILoss
{
    public bool HasCorner => true;

    [MethodImpl(Jit.Inline)]
    public double Value(double slack) => Scalar.PositivePart(slack);

    [MethodImpl(Jit.Inline)]
    public double Slope(double slack) => slack > 0 ? 1 : 0;

    [MethodImpl(Jit.Inline)]
    public double DualValue(double alpha) => alpha;

    public DualCurve DualUnderScaling(double alphaSum, double dualSum) => new(alphaSum, 0);

    [MethodImpl(Jit.Inline)]
    public double DualStep(double alpha, double slack, double q) =>
        Scalar.Min(Scalar.Max(alpha + (slack * (1 / q)), 0), 1);

    [MethodImpl(Jit.Inline)]
    public double Curvature(double alpha, double q) => (alpha > 0 & alpha < 1 ? 1 : 0) * (1 / q);

    [MethodImpl(Jit.Inline)]
    public bool IsAtBound(double alpha, double slack) => Scalar.PositivePart(slack) <= alpha * slack;

    public double BestConstant(double positiveShare) => positiveShare > 0.5 ? 1 : -1;

    [MethodImpl(Jit.Inline)]
    public Vector<float> Value(Vector<float> slack) => BlockKernels.PositivePart(slack);

    [MethodImpl(Jit.Inline)]
    public Vector<float> DualValue(Vector<float> alpha) => alpha;

    [MethodImpl(Jit.Inline)]
    public Vector<float> DualStep(Vector<float> alpha, Vector<float> slack, Vector<float> q) =>
        Vector.Min(BlockKernels.PositivePart(alpha + (slack / q)), Vector<float>.One);

    [MethodImpl(Jit.Inline)]
    public Vector<int> IsAtBound(Vector<float> alpha, Vector<float> slack) =>
        Vector.LessThanOrEqual(BlockKernels.PositivePart(slack), alpha * slack);
}

/// <summary>ℓ(s) = max(0, s)², with φ(α) = α − α²/4 for α from zero up.</summary>
internal readonly struct SquaredHinge : ILoss
{
    public bool HasCorner => false;

    [MethodImpl(Jit.Inline)]
    public double Value(double slack) => Scalar.PositivePart(slack) * Scalar.PositivePart(slack);

    [MethodImpl(Jit.Inline)]
    public double Slope(double slack) => 2 * Scalar.PositivePart(slack);

    [MethodImpl(Jit.Inline)]
    public double DualValue(double alpha) => alpha - (0.25 * alpha * alpha);

    public DualCurve DualUnderScaling(double alphaSum, double dualSum) =>
        new(alphaSum, Math.Max(0, alphaSum - dualSum));

    [MethodImpl(Jit.Inline)]
    public double DualStep(double alpha, double slack, double q) =>
        Scalar.Max(alpha + ((slack - (0.5 * alpha)) * (1 / (q + 0.5))), 0);

    [MethodImpl(Jit.Inline)]
    public double Curvature(double alpha, double q) => (alpha > 0 ? 1 : 0) * (1 / (q + 0.5));

    [MethodImpl(Jit.Inline)]
    public bool IsAtBound(double alpha, double slack) => alpha == 0 & slack <= 0;

    public double BestConstant(double positiveShare) => (2 * positiveShare) - 1;

    [MethodImpl(Jit.Inline)]
    public Vector<float> Value(Vector<float> slack) => BlockKernels.PositivePart(slack) * slack;

    [MethodImpl(Jit.Inline)]
    public Vector<float> DualValue(Vector<float> alpha) => alpha - (0.25f * alpha * alpha);

    [MethodImpl(Jit.Inline)]
    public Vector<float> DualStep(Vector<float> alpha, Vector<float> slack, Vector<float> q) =>
        BlockKernels.PositivePart(alpha + ((slack - (0.5f * alpha)) / (q + new Vector<float>(0.5f))));

    [MethodImpl(Jit.Inline)]
    public Vector<int> IsAtBound(Vector<float> alpha, Vector<float> slack) =>
        Vector.Equals(alpha, Vector<float>.Zero) & Vector.LessThanOrEqual(slack, Vector<float>.Zero);
}
