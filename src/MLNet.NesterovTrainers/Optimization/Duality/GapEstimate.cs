using System.Numerics;
using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization;

/// <summary>
/// What a <see cref="GapEvaluation"/> would find, told from a round's running sums without a pass over the rows.
/// It takes in the working columns, a vector at a time. It only steers the solver, and is never reported.
/// </summary>
internal struct GapEstimate
{
    private readonly Regularizer _penalty;
    private readonly DualSums _sums;

    // For a free bias, the bound scales the heavier class down. That removes the imbalance from Σ pᵢαᵢ, and keeps a
    // share of it.
    private readonly double _removed;
    private readonly double _balancedAlpha;
    private readonly double _kept;
    private readonly DualCurve _rows;
    private Vector<double> _surplus;
    private DualBound _bound;

    public GapEstimate(ILoss loss, Regularizer penalty, DualSums sums)
    {
        _penalty = penalty;
        _sums = sums;
        _removed = penalty.Bias.IsFree ? sums.Imbalance : 0;
        _balancedAlpha = Math.Max(0, sums.Alpha - Math.Abs(_removed));
        _kept = sums.Alpha > 0 ? _balancedAlpha / sums.Alpha : 0;
        _rows = loss.DualUnderScaling(sums.Alpha, sums.Dual).ScaledBy(_kept);
        _bound = new DualBound(penalty);
    }

    /// <summary>D, if the columns left out are within their λ₁.</summary>
    public readonly double LowerBound => _bound.Value(_rows, _sums.Imbalance);

    /// <param name="u">The correlations of some centred columns.</param>
    /// <param name="w">Their weights.</param>
    /// <param name="terms">Their penalties.</param>
    /// <param name="meanRow">Their α-weighted means, along which balancing the classes moves u.</param>
    /// <param name="noise">The rounding error of u, for a unit sum of α.</param>
    [MethodImpl(Jit.Inline)]
    public void Add(
        Vector<double> u, Vector<double> w, in PenaltyVector terms, Vector<double> meanRow, Vector<double> noise)
    {
        _surplus += terms.Value(w) - (u * w);
        Vector<double> balanced = (_kept * u) - (_removed * meanRow);
        _bound.Add(CorrelationRounding.ZeroWithin(balanced, _balancedAlpha * noise), w, terms);
    }

    /// <summary>F, less the rows' part of the duality gap.</summary>
    public readonly double Lagrangian(double bias) => _sums.Lagrangian(_penalty, Vector.Sum(_surplus), bias);
}
