using System.Numerics;
using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization;

/// <summary>The penalty of a problem: Σⱼ gⱼ(wⱼ) with gⱼ(w) = l1ⱼ|w| + (l2ⱼ/2)(w − aⱼ)², less its least value.</summary>
internal sealed class Regularizer
{
    // Stands for an infinite l1ⱼ, and still gives zero with a weight of zero.
    private const double Barred = 1e250;

    public Regularizer(Penalty lambda, PenaltyShape? shape = null)
    {
        Lambda = lambda;
        Shape = shape;
        if (IsAnchored)
        {
            using var arena = new Arena();
            var best = new Iterate(shape!.L1.Length, arena);
            for (int j = 0; j < shape.L1.Length; j++)
            {
                best.Weights[j] = Iterate.Round(Scalar.SoftThreshold(L2(j) * Anchor(j), L1(j)) / L2(j));
            }

            Least = Value(best);
        }
    }

    public Penalty Lambda { get; }

    public PenaltyShape? Shape { get; }

    /// <summary>The least value of Σ gⱼ over 32-bit weights, which is zero without anchors.</summary>
    public double Least { get; }

    public bool IsUniform => Shape is null;

    public bool IsAnchored => Shape?.Anchor is not null;

    /// <summary>Whether any l1ⱼ is above zero.</summary>
    public bool Thresholds => Lambda.L1Regularization > 0 || Shape?.BarsColumns == true;

    [MethodImpl(Jit.Inline)]
    public double L1(int column)
    {
        if (Shape is null)
        {
            return Lambda.L1Regularization;
        }

        if (double.IsFinite(Shape.L1[column]))
        {
            return Lambda.L1Regularization * Shape.L1[column];
        }

        return Barred;
    }

    [MethodImpl(Jit.Inline)]
    public double L2(int column) => Lambda.L2Regularization * (Shape is null ? 1 : Shape.L2[column]);

    [MethodImpl(Jit.Inline)]
    public double Anchor(int column) => Shape?.Anchor?[column] ?? 0;

    /// <summary>The terms of a vector of columns, from one on.</summary>
    [MethodImpl(Jit.Inline)]
    public ColumnPenalty At(int column)
    {
        if (Shape is null)
        {
            return new(new(Lambda.L1Regularization), new(Lambda.L2Regularization), default);
        }

        return Gather(column);
    }

    [MethodImpl(Jit.Hot)]
    public double Value(Iterate model)
    {
        Vector<double> sum = default;
        for (int j = 0; j < model.Weights.Length; j += Vector<double>.Count)
        {
            sum += At(j).Value(VectorKernels.LoadPadded(model.Weights.Span, j));
        }

        return Math.Max(0, Vector.Sum(sum) - Least);
    }

    [MethodImpl(Jit.Kernel)]
    private ColumnPenalty Gather(int first)
    {
        Span<double> l1 = stackalloc double[Vector<double>.Count], l2 = stackalloc double[Vector<double>.Count], anchor = stackalloc double[Vector<double>.Count];
        for (int k = 0; k < l1.Length && first + k < Shape!.L1.Length; k++)
        {
            l1[k] = L1(first + k);
            l2[k] = L2(first + k);
            anchor[k] = Anchor(first + k);
        }

        return new(new(l1), new(l2), new(anchor));
    }
}

/// <summary>gⱼ for a vector of columns.</summary>
internal readonly record struct ColumnPenalty(Vector<double> L1, Vector<double> L2, Vector<double> Anchor)
{
    [MethodImpl(Jit.Inline)]
    public Vector<double> Value(Vector<double> w) => (L1 * Vector.Abs(w)) + (0.5 * L2 * (w - Anchor) * (w - Anchor));

    /// <summary>g*(u), the largest u·w − g(w), where l2 is above zero. Elsewhere it is zero, which is right only for |u| ≤ l1.</summary>
    [MethodImpl(Jit.Inline)]
    public Vector<double> Conjugate(Vector<double> u)
    {
        Vector<double> w = (VectorKernels.SoftThreshold(u + (L2 * Anchor), L1) / L2) & Vector.AsVectorDouble(Vector.GreaterThan(L2, Vector<double>.Zero));
        return (u * w) - Value(w);
    }
}
