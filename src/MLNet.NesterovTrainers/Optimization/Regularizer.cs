using System.Numerics;
using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization;

/// <summary>How the penalty differs from column to column.</summary>
/// <param name="L1">A factor on λ₁ for each column. Infinity keeps the column out of the model.</param>
/// <param name="L2">A factor on λ₂ for each column, above zero.</param>
/// <param name="Anchor">The weight that λ₂ pulls each column to; empty for zero.</param>
internal sealed record PenaltyShape(Buffer<double> L1, Buffer<double> L2, Buffer<double> Anchor = default)
{
    public bool BarsColumns { get; } = L1.Span.Contains(double.PositiveInfinity);
}

/// <summary>The penalty of a problem: Σⱼ gⱼ(wⱼ) with gⱼ(w) = l1ⱼ|w| + (l2ⱼ/2)(w − aⱼ)², less its least value.</summary>
internal sealed class Regularizer
{
    // Stands for an infinite l1ⱼ, and still gives zero with a weight of zero.
    private const double Barred = 1e250;

    private readonly PenaltyShape? _shape;

    public Regularizer(Penalty lambda, PenaltyShape? shape = null)
    {
        (Lambda, _shape) = (lambda, shape);
        for (int j = 0; IsAnchored && j < shape!.Anchor.Length; j += Vector<double>.Count)
        {
            Least -= Vector.Sum(At(j).Conjugate(Vector<double>.Zero));
        }
    }

    public Penalty Lambda { get; }

    /// <summary>The least value of Σ gⱼ, which is zero without anchors.</summary>
    public double Least { get; }

    public bool IsUniform => _shape is null;

    public bool IsAnchored => _shape?.Anchor.Length > 0;

    /// <summary>Whether any l1ⱼ is above zero.</summary>
    public bool Thresholds => Lambda.L1Regularization > 0 || _shape?.BarsColumns == true;

    [MethodImpl(Jit.Inline)]
    public double L1(int column) =>
        _shape is null ? Lambda.L1Regularization : double.IsFinite(_shape.L1[column]) ? Lambda.L1Regularization * _shape.L1[column] : Barred;

    [MethodImpl(Jit.Inline)]
    public double L2(int column) => Lambda.L2Regularization * (_shape is null ? 1 : _shape.L2[column]);

    [MethodImpl(Jit.Inline)]
    public double Anchor(int column) => IsAnchored ? _shape!.Anchor[column] : 0;

    /// <summary>The terms of a vector of columns, from one on.</summary>
    [MethodImpl(Jit.Inline)]
    public ColumnPenalty At(int column) =>
        _shape is null ? new(new(Lambda.L1Regularization), new(Lambda.L2Regularization), default) : Gather(column);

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
        for (int k = 0; k < l1.Length && first + k < _shape!.L1.Length; k++)
        {
            (l1[k], l2[k], anchor[k]) = (L1(first + k), L2(first + k), Anchor(first + k));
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
        Vector<double> w = (VectorKernels.Shrink(u + (L2 * Anchor), L1) / L2) & Vector.AsVectorDouble(Vector.GreaterThan(L2, Vector<double>.Zero));
        return (u * w) - Value(w);
    }
}
