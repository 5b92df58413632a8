using System.Numerics;
using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization;

/// <summary>The <see cref="ColumnPenalty"/> of as many columns as a SIMD vector holds.</summary>
internal readonly record struct PenaltyVector(
    Vector<double> L1, Vector<double> L2, Vector<double> Anchor, Vector<double> Minimum, Vector<double> Maximum)
{
    /// <summary>What the anchor adds to the z of a proximal step.</summary>
    public Vector<double> AnchorTerm
    {
        [MethodImpl(Jit.Inline)]
        get => L2 * Anchor;
    }

    /// <summary>The same penalty in every lane.</summary>
    [MethodImpl(Jit.Inline)]
    public static PenaltyVector Of(in ColumnPenalty penalty) =>
        new(new(penalty.L1), new(penalty.L2), new(penalty.Anchor), new(penalty.Minimum), new(penalty.Maximum));

    [MethodImpl(Jit.Inline)]
    public Vector<double> Value(Vector<double> w) => (L1 * Vector.Abs(w)) + (0.5 * L2 * (w - Anchor) * (w - Anchor));

    /// <summary>The slope of the L2 part.</summary>
    [MethodImpl(Jit.Inline)]
    public Vector<double> RidgeSlope(Vector<double> w) => L2 * (w - Anchor);

    /// <summary>As <see cref="ColumnPenalty.Violation"/>, for columns without an anchor.</summary>
    [MethodImpl(Jit.Inline)]
    public Vector<double> Violation(Vector<double> u)
    {
        Vector<long> isBlocked =
            Vector.Equals(LimitTowards(u), Vector<double>.Zero) | Vector.Equals(u, Vector<double>.Zero);
        return Vector.AndNot(Vector.Abs(u) / L1, Vector.AsVectorDouble(isBlocked));
    }

    /// <summary>
    /// Marks the columns where the bound must keep the violation at or below 1: those without L2, whose conjugate is
    /// infinite beyond that. A limit makes it finite, but only small enough to use where the weight
    /// <paramref name="w"/> is near that limit.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public Vector<double> ForbidsViolation(Vector<double> u, Vector<double> w) =>
        Vector.AsVectorDouble(
            Vector.Equals(L2, Vector<double>.Zero) & Vector.LessThan(2 * Vector.Abs(w), Vector.Abs(LimitTowards(u))));

    /// <summary>
    /// The conjugate g*(u): the largest u·w − g(w). Where <see cref="ForbidsViolation"/> holds, it is of use only up to
    /// a violation of 1.
    /// </summary>
    /// <param name="u">The correlations.</param>
    /// <param name="isAtLimit">Marks the columns where the best w is at a limit.</param>
    [MethodImpl(Jit.Inline)]
    public Vector<double> Conjugate(Vector<double> u, out Vector<double> isAtLimit)
    {
        Vector<double> excess = VectorKernels.SoftThreshold(u + AnchorTerm, L1);
        Vector<double> unlimited =
            Vector.AndNot(excess / L2, Vector.AsVectorDouble(Vector.Equals(excess, Vector<double>.Zero)));
        Vector<double> w = Project(unlimited);
        isAtLimit = Vector.AsVectorDouble(~Vector.Equals(w, unlimited));
        return (u * w) - Value(w);
    }

    [MethodImpl(Jit.Inline)]
    private Vector<double> LimitTowards(Vector<double> u) =>
        Vector.ConditionalSelect(Vector.GreaterThan(u, Vector<double>.Zero), Maximum, Minimum);

    [MethodImpl(Jit.Inline)]
    private Vector<double> Project(Vector<double> w)
    {
        Vector<double> raised = Vector.ConditionalSelect(Vector.LessThan(w, Minimum), Minimum, w);
        return Vector.ConditionalSelect(Vector.GreaterThan(raised, Maximum), Maximum, raised);
    }
}
