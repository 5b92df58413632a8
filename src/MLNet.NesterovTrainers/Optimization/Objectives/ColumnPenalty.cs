using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization;

/// <summary>
/// The penalty of one weight: g(w) = L1·|w| + (L2/2)(w − Anchor)² from Minimum to Maximum, and infinite elsewhere.
/// Solvers ask it their questions, and spell out none of its formulas. <see cref="PenaltyVector"/> is the same for several columns at once.
/// </summary>
internal readonly record struct ColumnPenalty(double L1, double L2, double Anchor = 0, double Minimum = double.NegativeInfinity, double Maximum = double.PositiveInfinity)
{
    public bool IsExcluded => Minimum == 0 && Maximum == 0;

    /// <summary>Whether the weight has a limit, other than being excluded.</summary>
    public bool IsLimited => !IsExcluded && (double.IsFinite(Minimum) || double.IsFinite(Maximum));

    /// <summary>Holds a weight where it is. Only an anchored penalty may have limits that leave out zero.</summary>
    public static ColumnPenalty Fixed(double weight) => new(0, 0, Minimum: weight, Maximum: weight);

    [MethodImpl(Jit.Inline)]
    public double Value(double w) => (L1 * Math.Abs(w)) + (0.5 * L2 * (w - Anchor) * (w - Anchor));

    /// <summary>The nearest weight within the limits.</summary>
    [MethodImpl(Jit.Inline)]
    public double Project(double w) => Scalar.Min(Scalar.Max(w, Minimum), Maximum);

    /// <summary>The proximal step: the w that minimises g(w) + (curvature/2)w² − z·w. Without any curvature, it is zero.</summary>
    [MethodImpl(Jit.Inline)]
    public double Minimiser(double z, double curvature)
    {
        double total = curvature + L2;
        return total > 0 ? Project(Scalar.SoftThreshold(z + (L2 * Anchor), L1) / total) : 0;
    }

    /// <summary>
    /// A correlation u over the most that leaves the weight at zero. Above 1, the weight wants to leave zero.
    /// It is also the factor on L1 that empties the column.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public double Violation(double u)
    {
        double force = u + (L2 * Anchor);
        bool isFreeToMove = (force > 0 & Maximum > 0) | (force < 0 & Minimum < 0);
        return isFreeToMove ? Math.Abs(force) / L1 : 0;
    }

    /// <summary>Whether a correlation u is further beyond what the penalty can balance at w than the bound can afford.</summary>
    /// <param name="u">The correlation.</param>
    /// <param name="w">The weight.</param>
    /// <param name="relativeGap">The share of the bound that may go to scaling α down.</param>
    /// <param name="gap">The amount of the bound that may go to this column's conjugate.</param>
    public bool IsOverwhelmed(double u, double w, double relativeGap, double gap)
    {
        bool isHeldByLimit = u > 0 ? w >= Maximum : w <= Minimum;
        return !isHeldByLimit && Math.Abs(u) > (L1 * (1 + relativeGap)) + (L2 * Math.Abs(w - Anchor)) + Math.Sqrt(L2 * gap);
    }

    /// <summary>Whether g has neither a corner nor a limit at w.</summary>
    [MethodImpl(Jit.Inline)]
    public bool IsSmoothAt(double w) => w > Minimum && w < Maximum && (w != 0 || L1 == 0);

    /// <summary>g′(w), where g is smooth.</summary>
    [MethodImpl(Jit.Inline)]
    public double Slope(double w) => Math.CopySign(L1, w) + (L2 * (w - Anchor));

    /// <summary>The first corner or limit on the way from w in a direction. It may be infinite.</summary>
    [MethodImpl(Jit.Inline)]
    public double EndOfSmoothPiece(double w, double direction)
    {
        double limit = direction > 0 ? Maximum : Minimum;
        bool headsForZero = direction > 0 ? w < 0 : w > 0;
        return L1 > 0 && headsForZero ? Project(0) : limit;
    }

    /// <summary>The slope of g at w along a whole move, with the L1 part replaced by its chord, which lies above it.</summary>
    [MethodImpl(Jit.Inline)]
    public double ChordSlope(double w, double move) => (L1 * (Math.Abs(w + move) - Math.Abs(w))) + (L2 * (w - Anchor) * move);

    /// <summary>The same penalty, for the weight of the column divided by a unit.</summary>
    public ColumnPenalty InUnitsOf(double unit) => new(L1 / unit, L2 / (unit * unit), Anchor * unit, Minimum * unit, Maximum * unit);
}
