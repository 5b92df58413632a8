using System.Diagnostics;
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

    // Below this share, its pairs of non-zeros are fewer than the vectors of the matrix rows that it touches.
    private const double PairShare = 0.15;

    // Dense rows wait until there are this many, so that the matrix is read and written once for them all.
    private const int Block = 96;

    // The lower triangle. What lies above the diagonal is undefined until a flush.
    private readonly Buffer<double> _matrix = arena.Zeros<double>(stride * stride);
    private readonly Buffer<double> _withOne = arena.Zeros<double>(stride);
    private readonly Buffer<double> _waiting = arena.Zeros<double>(Block * stride);
    private readonly Buffer<double> _waitingFactors = arena.Zeros<double>(Block);
    private readonly PanelProduct _panels = new(stride, Block, arena);

    // A sparse row, spread out. It is all zeros between rows.
    private readonly Buffer<double> _scattered = arena.Zeros<double>(stride);

    // The non-zeros of a sparse row, as doubles.
    private readonly Buffer<double> _values = arena.Allocate<double>(stride);
    private int _waitingCount;
    private double _total;

    /// <summary>About what <see cref="Add"/> costs for a row, in operations on single values.</summary>
    public static double Cost(double width, double valuesPerRow)
    {
        double byVectors = Math.Min(valuesPerRow, DenseShare * width) * (4 + (width / 16));
        double byPairs = valuesPerRow * (4 + (valuesPerRow / 2));
        return valuesPerRow < PairShare * width ? byPairs : byVectors;
    }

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

        Debug.Assert(_waitingCount == 0, "No row waits.");
        VectorKernels.AddScaled(1, _matrix.Slice(index * stride, width).Span, target);
        target[width] += _withOne[index];
    }

    [MethodImpl(Jit.Hot)]
    public void Add(Row x, double h)
    {
        _total += h;
        x.AddTo(h, _withOne);
        if (!x.IsDense && x.Count < PairShare * width && IsRising(x.Indices))
        {
            AddPairs(x, h);
            return;
        }

        if (!x.IsDense && x.Count < DenseShare * width)
        {
            Simd.RunWidest(new SparseUpdate(this, x, h));
            return;
        }

        x.AddTo(1, _waiting.Slice(_waitingCount * stride, stride));
        _waitingFactors[_waitingCount++] = h;
        if (_waitingCount == Block)
        {
            AddWaitingRows();
        }
    }

    /// <summary>Completes the sum: adds the rows that wait, and copies the lower triangle to the upper.</summary>
    [MethodImpl(Jit.Hot)]
    public void Flush()
    {
        AddWaitingRows();

        // A band of rows at a time, so that each cache line of the upper triangle is written at once.
        for (int first = 0; first < width; first += VectorBlock.Padding)
        {
            int end = Math.Min(width, first + VectorBlock.Padding);
            for (int column = 0; column < end; column++)
            {
                double* target = _matrix.Pointer + (column * stride);
                for (int row = Math.Max(first, column + 1); row < end; row++)
                {
                    target[row] = _matrix.Pointer[(row * stride) + column];
                }
            }
        }
    }

    [MethodImpl(Jit.Hot)]
    private void AddWaitingRows()
    {
        for (int first = 0; _waitingCount > 0 && first < width; first += PanelProduct.Height)
        {
            _panels.Add(_waiting, _waitingFactors.Span[.._waitingCount], _matrix, first, (0, first + 1));
        }

        _waiting.Span[..(_waitingCount * stride)].Clear();
        _waitingCount = 0;
    }

    [MethodImpl(Jit.Inline)]
    private static bool IsRising(ReadOnlySpan<int> indices)
    {
        bool isRising = true;
        for (int k = 1; k < indices.Length; k++)
        {
            isRising &= indices[k - 1] < indices[k];
        }

        return isRising;
    }

    /// <summary>Adds the product of each pair of non-zeros. Rising indices keep them in the lower triangle.</summary>
    [MethodImpl(Jit.Kernel)]
    private void AddPairs(Row x, double h)
    {
        nint count = x.Count;
        int* indices = (int*)(x.ValuePointer + count);
        double* values = _values.Pointer;
        for (nint k = 0; k < count; k++)
        {
            values[k] = Scalar.Widen(x.ValuePointer + k);
        }

        // Two rows of the matrix at a time share their loads, and halve the number of loops.
        nint a = count & 1;
        if (a == 1)
        {
            _matrix.Pointer[indices[0] * (stride + 1)] += h * values[0] * values[0];
        }

        for (; a < count; a += 2)
        {
            double* upper = _matrix.Pointer + (indices[a] * stride);
            double* lower = _matrix.Pointer + (indices[a + 1] * stride);
            double upperFactor = h * values[a];
            double lowerFactor = h * values[a + 1];
            for (nint b = 0; b <= a; b++)
            {
                nint column = indices[b];
                double value = values[b];
                upper[column] += upperFactor * value;
                lower[column] += lowerFactor * value;
            }

            lower[indices[a + 1]] += lowerFactor * values[a + 1];
        }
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
                    TSimd.Store(
                        TSimd.Add(TSimd.Load(target + b), TSimd.Multiply(factor, TSimd.Load(scattered + b))),
                        target + b);
                }
            }

            foreach (int a in indices)
            {
                scattered[a] = 0;
            }
        }
    }
}
