using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Kernels;

/// <summary>Σ hᵢxᵢxᵢᵀ over some short rows, each of which is taken to end in a 1. The hᵢ may be negative.</summary>
/// <param name="width">The number of columns. The 1 has this index.</param>
/// <param name="stride">The width, padded to whole vectors. No dense row is longer.</param>
/// <param name="arena">The owner of the sums.</param>
internal sealed unsafe class OuterProducts(int width, int stride, Arena arena)
{
    // A sparse row is treated as dense from this share of non-zeros on.
    private const double DenseShare = 0.3;

    // Dense rows wait until there are this many, so that the matrix is read and written once for them all.
    private const int Block = 4;

    // The lower triangle. What lies above the diagonal is undefined.
    private readonly Buffer<double> _matrix = arena.Zeros<double>(stride * stride);
    private readonly Buffer<double> _withOne = arena.Zeros<double>(stride);
    private readonly Buffer<double> _waiting = arena.Zeros<double>(Block * stride);
    private readonly Buffer<double> _waitingFactors = arena.Zeros<double>(Block);

    // A sparse row, spread out. It is all zeros between rows.
    private readonly Buffer<double> _scattered = arena.Zeros<double>(stride);
    private int _waitingCount;
    private double _total;

    /// <summary>About what <see cref="Add"/> costs for a row, in operations on single values.</summary>
    public static double Cost(double width, double valuesPerRow) => Math.Min(valuesPerRow, DenseShare * width) * (4 + (width / 16));

    /// <summary>Adds a row of the sum to a vector, after <see cref="Flush"/>.</summary>
    [MethodImpl(Jit.Hot)]
    public void AddRowTo(int index, Span<double> target)
    {
        if (index == width)
        {
            VectorKernels.AddScaled(1, _withOne.Span[..width], target);
            target[width] += _total;
            return;
        }

        VectorKernels.AddScaled(1, _matrix.Slice(index * stride, index + 1).Span, target);
        for (int b = index + 1; b < width; b++)
        {
            target[b] += _matrix[(b * stride) + index];
        }

        target[width] += _withOne[index];
    }

    [MethodImpl(Jit.Hot)]
    public void Add(Row x, double h)
    {
        _total += h;
        x.AddTo(h, _withOne);
        if (!x.IsDense && x.Count < DenseShare * width)
        {
            Simd.RunWidest(new SparseUpdate(this, x, h));
            return;
        }

        x.AddTo(1, _waiting.Slice(_waitingCount * stride, stride));
        _waitingFactors[_waitingCount++] = h;
        if (_waitingCount == Block)
        {
            Flush();
        }
    }

    /// <summary>Adds the rows that wait.</summary>
    public void Flush()
    {
        Simd.RunWidest(new BlockUpdate(this));
        _waiting.Span.Clear();
        _waitingCount = 0;
    }

    /// <summary>Adds a multiple of the spread-out row to the matrix row of each of its non-zeros.</summary>
    private readonly struct SparseUpdate(OuterProducts sums, Row x, double h) : ISimdKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<TSimd, T>()
            where TSimd : ISimd<T>
            where T : unmanaged
        {
            ReadOnlySpan<int> indices = x.Indices;
            ReadOnlySpan<float> values = x.Values;
            double* scattered = sums._scattered.Pointer;
            nint stride = sums._scattered.Length;
            for (int k = 0; k < indices.Length; k++)
            {
                scattered[indices[k]] = values[k];
            }

            foreach (int a in indices)
            {
                double* target = sums._matrix.Pointer + (a * stride);
                T factor = TSimd.Broadcast(h * scattered[a]);
                for (nint b = 0; b <= a; b += TSimd.Count)
                {
                    TSimd.Store(TSimd.Add(TSimd.Load(target + b), TSimd.Multiply(factor, TSimd.Load(scattered + b))), target + b);
                }
            }

            foreach (int a in indices)
            {
                scattered[a] = 0;
            }
        }
    }

    /// <summary>Adds the four waiting rows to two rows of the matrix at a time.</summary>
    private readonly struct BlockUpdate(OuterProducts sums) : ISimdKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<TSimd, T>()
            where TSimd : ISimd<T>
            where T : unmanaged
        {
            nint stride = sums._scattered.Length;
            double* x0 = sums._waiting.Pointer, x1 = x0 + stride, x2 = x1 + stride, x3 = x2 + stride;
            double* h = sums._waitingFactors.Pointer;
            for (nint a = 0; a < stride; a += 2)
            {
                double* upper = sums._matrix.Pointer + (a * stride), lower = upper + stride;
                T u0 = TSimd.Broadcast(h[0] * x0[a]), u1 = TSimd.Broadcast(h[1] * x1[a]), u2 = TSimd.Broadcast(h[2] * x2[a]), u3 = TSimd.Broadcast(h[3] * x3[a]);
                T l0 = TSimd.Broadcast(h[0] * x0[a + 1]), l1 = TSimd.Broadcast(h[1] * x1[a + 1]), l2 = TSimd.Broadcast(h[2] * x2[a + 1]), l3 = TSimd.Broadcast(h[3] * x3[a + 1]);
                for (nint b = 0; b <= a + 1; b += TSimd.Count)
                {
                    T v0 = TSimd.Load(x0 + b), v1 = TSimd.Load(x1 + b), v2 = TSimd.Load(x2 + b), v3 = TSimd.Load(x3 + b);
                    T upperSum = TSimd.Add(TSimd.Add(TSimd.Multiply(u0, v0), TSimd.Multiply(u1, v1)), TSimd.Add(TSimd.Multiply(u2, v2), TSimd.Multiply(u3, v3)));
                    T lowerSum = TSimd.Add(TSimd.Add(TSimd.Multiply(l0, v0), TSimd.Multiply(l1, v1)), TSimd.Add(TSimd.Multiply(l2, v2), TSimd.Multiply(l3, v3)));
                    TSimd.Store(TSimd.Add(TSimd.Load(upper + b), upperSum), upper + b);
                    TSimd.Store(TSimd.Add(TSimd.Load(lower + b), lowerSum), lower + b);
                }
            }
        }
    }
}
