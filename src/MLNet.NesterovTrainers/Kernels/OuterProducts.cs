using System.Numerics;
using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Kernels;

/// <summary>Σ gᵢxᵢ and Σ hᵢxᵢxᵢᵀ over some short rows, each of which is taken to end in a 1.</summary>
/// <param name="width">The number of columns. The 1 has this index.</param>
/// <param name="stride">The width, padded to whole vectors. No dense row is longer.</param>
/// <param name="arena">The owner of the sums.</param>
internal sealed unsafe class OuterProducts(int width, int stride, Arena arena)
{
    // Dense rows wait until there are this many, so that the matrix is read and written once for them all.
    private const int Block = 4;

    private readonly Buffer<double> _matrix = arena.Zeros<double>(width * stride);
    private readonly Buffer<double> _gradient = arena.Zeros<double>(stride);
    private readonly Buffer<double> _withOne = arena.Zeros<double>(stride);

    // √hᵢ·xᵢ of the rows that wait.
    private readonly Buffer<double> _waiting = arena.Zeros<double>(Block * stride);
    private int _waitingCount;
    private double _slopes;
    private double _curvatures;

    public double Gradient(int a) => a < width ? _gradient[a] : _slopes;

    /// <summary>An element with b ≤ a, after <see cref="Flush"/>.</summary>
    public double Hessian(int a, int b)
    {
        if (a < width)
        {
            return _matrix[(a * stride) + b];
        }

        if (b < width)
        {
            return _withOne[b];
        }

        return _curvatures;
    }

    [MethodImpl(Jit.Hot)]
    public void Add(Row x, double g, double h)
    {
        _slopes += g;
        _curvatures += h;
        x.AddTo(g, _gradient);
        x.AddTo(h, _withOne);
        if (x.IsDense)
        {
            x.AddTo(Math.Sqrt(h), _waiting.Slice(_waitingCount * stride, stride));
            if (++_waitingCount == Block)
            {
                Flush();
            }

            return;
        }

        ReadOnlySpan<int> indices = x.Indices;
        ReadOnlySpan<float> values = x.Values;
        for (int k = 0; k < indices.Length; k++)
        {
            for (int m = 0; m <= k; m++)
            {
                _matrix[(Math.Max(indices[k], indices[m]) * stride) + Math.Min(indices[k], indices[m])] += h * values[k] * values[m];
            }
        }
    }

    [MethodImpl(Jit.Kernel)]
    public void Flush()
    {
        double* x0 = _waiting.Pointer, x1 = x0 + stride, x2 = x1 + stride, x3 = x2 + stride;
        for (int a = 0; a < width; a++)
        {
            double* sums = _matrix.Pointer + (a * stride);
            Vector<double> a0 = new(x0[a]), a1 = new(x1[a]), a2 = new(x2[a]), a3 = new(x3[a]);
            for (int b = 0; b <= a; b += Vector<double>.Count)
            {
                (Vector.Load(sums + b) + (((a0 * Vector.Load(x0 + b)) + (a1 * Vector.Load(x1 + b))) + ((a2 * Vector.Load(x2 + b)) + (a3 * Vector.Load(x3 + b))))).Store(sums + b);
            }
        }

        _waiting.Span.Clear();
        _waitingCount = 0;
    }
}
