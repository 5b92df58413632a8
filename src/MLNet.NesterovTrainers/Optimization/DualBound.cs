using System.Numerics;
using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization;

/// <summary>
/// The lower bound that coefficients α give, from u = Σ pᵢαᵢyᵢxᵢ and their mass Σ pᵢαᵢ. For every κ in [0, 1],
/// the optimum is at least κ·mass − Σⱼ max(κ|uⱼ| − λ₁, 0)² / (2λ₂). With a bias, α must satisfy Σ pᵢαᵢyᵢ = 0.
/// </summary>
internal struct DualBound(Penalty penalty)
{
    private Vector<double> _largest;
    private Vector<double> _squaredExcess;

    /// <summary>Takes in uⱼ for some columns. A value within its rounding error counts as zero.</summary>
    [MethodImpl(Jit.Inline)]
    public void Add(Vector<double> pulls, Vector<double> roundingErrors)
    {
        Vector<double> magnitudes = Vector.Abs(pulls);
        magnitudes = Vector.AndNot(magnitudes, Vector.AsVectorDouble(Vector.LessThanOrEqual(magnitudes, roundingErrors)));
        Vector<double> excess = VectorKernels.Shrink(magnitudes, new Vector<double>(penalty.L1Regularization));
        _squaredExcess += excess * excess;
        _largest = Vector.Max(_largest, magnitudes);
    }

    public readonly double Value(double mass)
    {
        double largest = 0;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            largest = Math.Max(largest, _largest[lane]);
        }

        double scaledIntoBox = largest <= penalty.L1Regularization ? mass : mass * penalty.L1Regularization / largest;
        double squaredExcess = Vector.Sum(_squaredExcess);
        if (penalty.L2Regularization == 0 || squaredExcess == 0)
        {
            return scaledIntoBox;
        }

        // Scaling α by κ leaves at most κ times each excess, so this κ is safe, and it is the best one when λ₁ = 0.
        double cost = squaredExcess / (2 * penalty.L2Regularization);
        double scale = Math.Min(1, mass / (2 * cost));
        return Math.Max(scaledIntoBox, scale * (mass - (scale * cost)));
    }
}
