using System.Numerics;
using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization;

/// <summary>
/// The lower bound D = Σ pᵢ·DualValue(αᵢ) − Σⱼ gⱼ*(uⱼ), with u = Σ pᵢαᵢyᵢxᵢ. With a bias, α must satisfy Σ pᵢαᵢyᵢ = 0.
/// κα is allowed too for every κ in [0, 1], so the bound takes the best κ that it can tell.
/// </summary>
internal struct DualBound(Regularizer penalty)
{
    private Vector<double> _largestRatio;
    private Vector<double> _conjugates;

    /// <summary>Takes in uⱼ for some columns.</summary>
    [MethodImpl(Jit.Inline)]
    public void Add(Vector<double> u, in ColumnPenalty terms)
    {
        _largestRatio = Vector.Max(_largestRatio, Vector.AndNot(Vector.Abs(u) / terms.L1, Vector.AsVectorDouble(Vector.Equals(u, Vector<double>.Zero))));
        _conjugates += terms.Conjugate(u);
    }

    /// <param name="alphaSum">Σ pᵢαᵢ.</param>
    /// <param name="quadraticSum">Σ pᵢ(αᵢ − DualValue(αᵢ)), which scales as κ².</param>
    public readonly double Value(double alphaSum, double quadraticSum)
    {
        double cost = Vector.Sum(_conjugates);
        if (penalty.IsAnchored)
        {
            return alphaSum - quadraticSum - cost - penalty.Least;
        }

        double ratio = 1;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            ratio = Math.Max(ratio, _largestRatio[lane]);
        }

        // Up to κ = 1/ratio, every g* is zero. Beyond it, each is at most κ² times its value at κ = 1.
        double withinL1 = Best(alphaSum, quadraticSum, 1 / ratio);
        if (penalty.Lambda.L2Regularization > 0 && cost >= 0)
        {
            return Math.Max(withinL1, Best(alphaSum, quadraticSum + cost, 1));
        }

        return withinL1;
    }

    /// <summary>The largest κ·mass − κ²·cost for κ up to a limit.</summary>
    private static double Best(double alphaSum, double cost, double limit)
    {
        double scale = cost > 0 ? Math.Min(limit, alphaSum / (2 * cost)) : limit;
        return scale > 0 ? scale * (alphaSum - (scale * cost)) : 0;
    }
}
