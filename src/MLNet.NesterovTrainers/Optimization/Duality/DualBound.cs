using System.Numerics;
using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization;

/// <summary>
/// The lower bound D = Σ pᵢφ(αᵢ) − Σⱼ gⱼ*(uⱼ), with the correlations u = Σ pᵢαᵢyᵢxᵢ. With a free bias, α must satisfy
/// Σ pᵢαᵢyᵢ = 0. κα is allowed too for every κ in [0, 1], so the bound takes the best κ that it can tell.
/// </summary>
internal struct DualBound(Regularizer penalty)
{
    private Vector<double> _largestViolation;
    private Vector<double> _largestForbiddenViolation;

    // The conjugates at κ = 1. At a smaller κ, one is at most κ times that if a limit binds, and κ² times that
    // otherwise.
    private Vector<double> _linearCost;
    private Vector<double> _quadraticCost;

    /// <summary>
    /// Takes in the correlations of some columns. Their weights only help to choose among valid bounds.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public void Add(Vector<double> u, Vector<double> w, in PenaltyVector terms)
    {
        Vector<double> violation = terms.Violation(u);
        Vector<double> isForbidden = terms.ForbidsViolation(u, w);
        _largestViolation = Vector.Max(_largestViolation, violation);
        _largestForbiddenViolation = Vector.Max(_largestForbiddenViolation, violation & isForbidden);

        Vector<double> cost = Vector.AndNot(terms.Conjugate(u, out Vector<double> isAtLimit), isForbidden);
        _linearCost += cost & isAtLimit;
        _quadraticCost += Vector.AndNot(cost, isAtLimit);
    }

    /// <param name="rows">Σ pᵢφ(καᵢ), as the loss gives it.</param>
    /// <param name="imbalance">Σ pᵢαᵢyᵢ.</param>
    public readonly double Value(DualCurve rows, double imbalance)
    {
        double linearCost = Vector.Sum(_linearCost);
        double quadraticCost = Vector.Sum(_quadraticCost);
        if (penalty.IsAnchored)
        {
            return rows.Unscaled - linearCost - quadraticCost - penalty.Bias.Conjugate(imbalance) - penalty.Offset;
        }

        // Either scale α down until nothing is violated and every conjugate is zero, or pay for the allowed violations.
        double withoutViolations = rows.Best(ScaleWithin(_largestViolation));
        if (!(linearCost + quadraticCost >= 0))
        {
            return withoutViolations;
        }

        DualCurve paying = rows + new DualCurve(-linearCost, quadraticCost);
        return Math.Max(withoutViolations, paying.Best(ScaleWithin(_largestForbiddenViolation)));
    }

    /// <summary>The largest κ that brings some violations down to 1.</summary>
    private static double ScaleWithin(Vector<double> violations)
    {
        double largest = 1;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            largest = Math.Max(largest, violations[lane]);
        }

        return 1 / largest;
    }
}
