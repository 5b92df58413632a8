using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Kernels;

/// <summary>A double for each problem of a block. It takes two vectors to hold as many as one holds floats.</summary>
internal record struct BlockDoubles(Vector<double> Low, Vector<double> High)
{
    /// <summary>The value of the problem at a place in the block.</summary>
    public double this[int place]
    {
        [MethodImpl(Jit.Inline)]
        get => At(ref this, place);

        [MethodImpl(Jit.Inline)]
        set => At(ref this, place) = value;
    }

    [MethodImpl(Jit.Inline)]
    public readonly Vector<float> ToFloats() => Vector.Narrow(Low, High);

    [MethodImpl(Jit.Inline)]
    private static ref double At(ref BlockDoubles values, int place) =>
        ref MemoryMarshal.CreateSpan(ref Unsafe.As<BlockDoubles, double>(ref values), Vector<float>.Count)[place];
}

/// <summary>One column's weight in each problem of a block, held as w = Step·soft(Z, λ₁).</summary>
internal record struct ThresholdedWeights(Vector<float> Z, Vector<float> Step);

/// <summary>
/// Arithmetic between a sparse row x and a block of problems. A vector holds one value for each problem, so a row
/// fills it however few values the row has.
/// </summary>
internal static unsafe class BlockKernels
{
    /// <summary>What a kernel does with a value of a row, in its column.</summary>
    private interface IAddition
    {
        void Add(float x, nint column);
    }

    /// <summary>Σ xⱼwⱼ, and Σ xⱼ².</summary>
    [MethodImpl(Jit.Inline)]
    public static Vector<float> Dot(this Row row, Buffer<Vector<float>> weights, out Vector<float> squaredNorm)
    {
        float* values = row.ValuePointer;
        nint count = row.Count;
        int* columns = (int*)(values + count);
        Vector<float>* w = weights.Pointer;
        Vector<float> even = default;
        Vector<float> odd = default;
        Vector<float> squares = default;
        nint k = 0;
        for (; k + 2 <= count; k += 2)
        {
            var first = new Vector<float>(values[k]);
            var second = new Vector<float>(values[k + 1]);
            even += first * w[columns[k]];
            odd += second * w[columns[k + 1]];
            squares += (first * first) + (second * second);
        }

        if (k < count)
        {
            var last = new Vector<float>(values[k]);
            even += last * w[columns[k]];
            squares += last * last;
        }

        squaredNorm = squares;
        return even + odd;
    }

    /// <summary>Σ xⱼwⱼ, and Σ xⱼ²·Stepⱼ.</summary>
    [MethodImpl(Jit.Inline)]
    public static Vector<float> Dot(
        this Row row, Buffer<ThresholdedWeights> weights, Vector<float> threshold, out Vector<float> squaredNorm)
    {
        float* values = row.ValuePointer;
        nint count = row.Count;
        int* columns = (int*)(values + count);
        Vector<float> sum = default;
        Vector<float> squares = default;
        for (nint k = 0; k < count; k++)
        {
            ThresholdedWeights* column = weights.Pointer + columns[k];
            var x = new Vector<float>(values[k]);
            Vector<float> scaled = x * column->Step;
            sum += scaled * SoftThreshold(column->Z, threshold);
            squares += scaled * x;
        }

        squaredNorm = squares;
        return sum;
    }

    /// <summary>Σ xⱼwⱼ, in doubles.</summary>
    [MethodImpl(Jit.Inline)]
    public static BlockDoubles DotInDoubles(this Row row, Buffer<Vector<float>> weights)
    {
        float* values = row.ValuePointer;
        nint count = row.Count;
        int* columns = (int*)(values + count);
        Vector<double> low = default;
        Vector<double> high = default;
        for (nint k = 0; k < count; k++)
        {
            var x = new Vector<double>(Scalar.Widen(values + k));
            Vector<float> w = weights.Pointer[columns[k]];
            low += x * Vector.WidenLower(w);
            high += x * Vector.WidenUpper(w);
        }

        return new BlockDoubles(low, high);
    }

    /// <summary>wⱼ += a·xⱼ.</summary>
    [MethodImpl(Jit.Inline)]
    public static void AddTo(this Row row, Vector<float> a, Buffer<Vector<float>> weights) =>
        Scatter(row, new AddToWeights(a, weights.Pointer));

    /// <summary>Zⱼ += a·xⱼ.</summary>
    [MethodImpl(Jit.Inline)]
    public static void AddTo(this Row row, Vector<float> a, Buffer<ThresholdedWeights> weights) =>
        Scatter(row, new AddToZ(a, weights.Pointer));

    /// <summary>uⱼ += a·xⱼ, in doubles.</summary>
    [MethodImpl(Jit.Inline)]
    public static void AddTo(this Row row, BlockDoubles a, Buffer<BlockDoubles> sums) =>
        Scatter(row, new AddToSums(a.Low, a.High, sums.Pointer));

    /// <summary>One problem's value in a vector.</summary>
    [MethodImpl(Jit.Inline)]
    public static ref float At(this ref Vector<float> values, int place) =>
        ref MemoryMarshal.CreateSpan(ref Unsafe.As<Vector<float>, float>(ref values), Vector<float>.Count)[place];

    /// <summary>Moves each value towards zero by the threshold, and stops at exactly zero.</summary>
    [MethodImpl(Jit.Inline)]
    public static Vector<float> SoftThreshold(Vector<float> value, Vector<float> threshold) =>
        (value - (threshold | (value & new Vector<float>(-0f))))
        & Vector.AsVectorSingle(Vector.GreaterThan(Vector.Abs(value), threshold));

    /// <summary>max(value, 0). Vector.Max costs several instructions on x64, because it orders NaN and −0.</summary>
    [MethodImpl(Jit.Inline)]
    public static Vector<float> PositivePart(Vector<float> value) =>
        value & Vector.AsVectorSingle(Vector.GreaterThan(value, Vector<float>.Zero));

    [MethodImpl(Jit.Inline)]
    private static void Scatter<TAddition>(Row row, TAddition addition)
        where TAddition : struct, IAddition
    {
        float* values = row.ValuePointer;
        nint count = row.Count;
        int* columns = (int*)(values + count);
        nint k = 0;
        for (; k + 4 <= count; k += 4)
        {
            // The columns are loaded before any store, so that they need not wait for the address of each.
            nint j0 = columns[k];
            nint j1 = columns[k + 1];
            nint j2 = columns[k + 2];
            nint j3 = columns[k + 3];
            addition.Add(values[k], j0);
            addition.Add(values[k + 1], j1);
            addition.Add(values[k + 2], j2);
            addition.Add(values[k + 3], j3);
        }

        for (; k < count; k++)
        {
            addition.Add(values[k], columns[k]);
        }
    }

    private readonly struct AddToWeights(Vector<float> a, Vector<float>* weights) : IAddition
    {
        [MethodImpl(Jit.Inline)]
        public void Add(float x, nint column) => weights[column] += a * x;
    }

    private readonly struct AddToZ(Vector<float> a, ThresholdedWeights* weights) : IAddition
    {
        [MethodImpl(Jit.Inline)]
        public void Add(float x, nint column) => weights[column].Z += a * x;
    }

    private readonly struct AddToSums(Vector<double> low, Vector<double> high, BlockDoubles* sums) : IAddition
    {
        [MethodImpl(Jit.Inline)]
        public void Add(float x, nint column)
        {
            Vector<double> wide = Vector.WidenLower(new Vector<float>(x));
            sums[column].Low += low * wide;
            sums[column].High += high * wide;
        }
    }
}
