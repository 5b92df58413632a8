using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Kernels;

/// <summary>Arithmetic on a fixed number of doubles, so that each kernel is written once for every width.</summary>
internal unsafe interface ISimd<T>
    where T : unmanaged
{
    static abstract int Count { get; }

    static abstract T Broadcast(double value);

    static abstract T Load(double* source);

    /// <summary>Loads <see cref="Count"/> floats as doubles.</summary>
    static abstract T Widen(float* source);

    static abstract void Store(T value, double* destination);

    static abstract T Add(T left, T right);

    static abstract T Subtract(T left, T right);

    static abstract T Multiply(T left, T right);

    /// <summary>left·right + addend, in one instruction where the processor has it.</summary>
    static abstract T MultiplyAdd(T left, T right, T addend);

    /// <summary>Moves each value towards zero by the threshold, and stops at exactly zero.</summary>
    static abstract T SoftThreshold(T value, T threshold);

    /// <summary>Limits each value to ±threshold: what <see cref="SoftThreshold"/> takes away.</summary>
    static abstract T Clip(T value, T threshold);

    static abstract T Clamp(T value, T minimum, T maximum);

    /// <summary>Takes <paramref name="zero"/> where the test is zero, and <paramref name="other"/> elsewhere.</summary>
    static abstract T SelectByZero(T test, T zero, T other);

    static abstract double Sum(T value);
}

/// <summary>A loop that is written once for every SIMD width.</summary>
internal interface ISimdKernel
{
    void Run<TSimd, T>()
        where TSimd : ISimd<T>
        where T : unmanaged;
}

/// <summary>Chooses the width.</summary>
internal static class Simd
{
    /// <summary>Runs a kernel with the widest vectors that this machine has.</summary>
    [MethodImpl(Jit.Inline)]
    public static void RunWidest<TKernel>(TKernel kernel)
        where TKernel : struct, ISimdKernel
    {
        if (Vector512.IsHardwareAccelerated)
        {
            kernel.Run<Simd512, Vector512<double>>();
        }
        else if (Vector256.IsHardwareAccelerated)
        {
            kernel.Run<Simd256, Vector256<double>>();
        }
        else if (Vector128.IsHardwareAccelerated)
        {
            kernel.Run<Simd128, Vector128<double>>();
        }
        else
        {
            kernel.Run<Scalar, double>();
        }
    }
}

/// <summary>One double: sparse rows, the tails of dense rows, and machines without vector units.</summary>
internal readonly unsafe struct Scalar : ISimd<double>
{
    public static int Count => 1;

    public static double Broadcast(double value) => value;

    public static double Load(double* source) => *source;

    // The scalar conversion of x64 waits for the old contents of its register, which chains a loop's iterations
    // together.
    [MethodImpl(Jit.Inline)]
    public static double Widen(float* source)
    {
        if (Vector128.IsHardwareAccelerated)
        {
            return Vector128.WidenLower(Vector128.CreateScalarUnsafe(*source)).ToScalar();
        }

        return *source;
    }

    public static void Store(double value, double* destination) => *destination = value;

    public static double Add(double left, double right) => left + right;

    public static double Subtract(double left, double right) => left - right;

    public static double Multiply(double left, double right) => left * right;

    public static double MultiplyAdd(double left, double right, double addend) => (left * right) + addend;

    [MethodImpl(Jit.Inline)]
    public static double SoftThreshold(double value, double threshold)
    {
        if (Vector128.IsHardwareAccelerated)
        {
            return Simd128.SoftThreshold(
                Vector128.CreateScalarUnsafe(value), Vector128.CreateScalarUnsafe(threshold)).ToScalar();
        }

        return PositivePart(value - threshold) - PositivePart(-value - threshold);
    }

    [MethodImpl(Jit.Inline)]
    public static double Clip(double value, double threshold) => Math.CopySign(Min(Math.Abs(value), threshold), value);

    /// <summary>max(value, 0), exactly and without a branch to mispredict.</summary>
    [MethodImpl(Jit.Inline)]
    public static double PositivePart(double value) => 0.5 * (value + Math.Abs(value));

    /// <summary>The smaller of two values that are not NaN, without a branch.</summary>
    [MethodImpl(Jit.Inline)]
    public static double Min(double left, double right)
    {
        if (Sse2.IsSupported)
        {
            return Sse2.MinScalar(Vector128.CreateScalarUnsafe(left), Vector128.CreateScalarUnsafe(right)).ToScalar();
        }

        return Math.Min(left, right);
    }

    /// <summary>The larger of two values that are not NaN, without a branch.</summary>
    [MethodImpl(Jit.Inline)]
    public static double Max(double left, double right)
    {
        if (Sse2.IsSupported)
        {
            return Sse2.MaxScalar(Vector128.CreateScalarUnsafe(left), Vector128.CreateScalarUnsafe(right)).ToScalar();
        }

        return Math.Max(left, right);
    }

    [MethodImpl(Jit.Inline)]
    public static double Clamp(double value, double minimum, double maximum) => Min(Max(value, minimum), maximum);

    public static double SelectByZero(double test, double zero, double other) => test == 0 ? zero : other;

    public static double Sum(double value) => value;
}

/// <summary>Two doubles: Arm and SSE.</summary>
internal readonly unsafe struct Simd128 : ISimd<Vector128<double>>
{
    public static int Count => 2;

    public static Vector128<double> Broadcast(double value) => Vector128.Create(value);

    public static Vector128<double> Load(double* source) => Vector128.Load(source);

    [MethodImpl(Jit.Inline)]
    public static Vector128<double> Widen(float* source) =>
        Vector128.WidenLower(Vector128.CreateScalarUnsafe(Unsafe.ReadUnaligned<double>(source)).AsSingle());

    public static void Store(Vector128<double> value, double* destination) => value.Store(destination);

    public static Vector128<double> Add(Vector128<double> left, Vector128<double> right) => left + right;

    public static Vector128<double> Subtract(Vector128<double> left, Vector128<double> right) => left - right;

    public static Vector128<double> Multiply(Vector128<double> left, Vector128<double> right) => left * right;

    [MethodImpl(Jit.Inline)]
    public static Vector128<double> MultiplyAdd(
        Vector128<double> left, Vector128<double> right, Vector128<double> addend) =>
        (left * right) + addend;

    [MethodImpl(Jit.Inline)]
    public static Vector128<double> SoftThreshold(Vector128<double> value, Vector128<double> threshold) =>
        (value - (threshold | (value & Vector128.Create(-0.0))))
        & Vector128.GreaterThan(Vector128.Abs(value), threshold);

    [MethodImpl(Jit.Inline)]
    public static Vector128<double> Clip(Vector128<double> value, Vector128<double> threshold) =>
        Vector128.ConditionalSelect(
            Vector128.GreaterThan(Vector128.Abs(value), threshold),
            threshold | (value & Vector128.Create(-0.0)),
            value);

    [MethodImpl(Jit.Inline)]
    public static Vector128<double> Clamp(
        Vector128<double> value, Vector128<double> minimum, Vector128<double> maximum) =>
        Vector128.Min(Vector128.Max(value, minimum), maximum);

    [MethodImpl(Jit.Inline)]
    public static Vector128<double> SelectByZero(
        Vector128<double> test, Vector128<double> zero, Vector128<double> other) =>
        Vector128.ConditionalSelect(Vector128.Equals(test, Vector128<double>.Zero), zero, other);

    public static double Sum(Vector128<double> value) => Vector128.Sum(value);
}

/// <summary>Four doubles: AVX2.</summary>
internal readonly unsafe struct Simd256 : ISimd<Vector256<double>>
{
    public static int Count => 4;

    public static Vector256<double> Broadcast(double value) => Vector256.Create(value);

    public static Vector256<double> Load(double* source) => Vector256.Load(source);

    [MethodImpl(Jit.Inline)]
    public static Vector256<double> Widen(float* source) =>
        Vector256.WidenLower(Vector128.Load(source).ToVector256Unsafe());

    public static void Store(Vector256<double> value, double* destination) => value.Store(destination);

    public static Vector256<double> Add(Vector256<double> left, Vector256<double> right) => left + right;

    public static Vector256<double> Subtract(Vector256<double> left, Vector256<double> right) => left - right;

    public static Vector256<double> Multiply(Vector256<double> left, Vector256<double> right) => left * right;

    [MethodImpl(Jit.Inline)]
    public static Vector256<double> MultiplyAdd(
        Vector256<double> left, Vector256<double> right, Vector256<double> addend) =>
        Fma.IsSupported ? Fma.MultiplyAdd(left, right, addend) : (left * right) + addend;

    [MethodImpl(Jit.Inline)]
    public static Vector256<double> SoftThreshold(Vector256<double> value, Vector256<double> threshold) =>
        (value - (threshold | (value & Vector256.Create(-0.0))))
        & Vector256.GreaterThan(Vector256.Abs(value), threshold);

    [MethodImpl(Jit.Inline)]
    public static Vector256<double> Clip(Vector256<double> value, Vector256<double> threshold) =>
        Vector256.ConditionalSelect(
            Vector256.GreaterThan(Vector256.Abs(value), threshold),
            threshold | (value & Vector256.Create(-0.0)),
            value);

    [MethodImpl(Jit.Inline)]
    public static Vector256<double> Clamp(
        Vector256<double> value, Vector256<double> minimum, Vector256<double> maximum) =>
        Vector256.Min(Vector256.Max(value, minimum), maximum);

    [MethodImpl(Jit.Inline)]
    public static Vector256<double> SelectByZero(
        Vector256<double> test, Vector256<double> zero, Vector256<double> other) =>
        Vector256.ConditionalSelect(Vector256.Equals(test, Vector256<double>.Zero), zero, other);

    [MethodImpl(Jit.Inline)]
    public static double Sum(Vector256<double> value) => Vector128.Sum(value.GetLower() + value.GetUpper());
}

/// <summary>Eight doubles: AVX-512.</summary>
internal readonly unsafe struct Simd512 : ISimd<Vector512<double>>
{
    public static int Count => 8;

    public static Vector512<double> Broadcast(double value) => Vector512.Create(value);

    public static Vector512<double> Load(double* source) => Vector512.Load(source);

    [MethodImpl(Jit.Inline)]
    public static Vector512<double> Widen(float* source) =>
        Vector512.WidenLower(Vector256.Load(source).ToVector512Unsafe());

    public static void Store(Vector512<double> value, double* destination) => value.Store(destination);

    public static Vector512<double> Add(Vector512<double> left, Vector512<double> right) => left + right;

    public static Vector512<double> Subtract(Vector512<double> left, Vector512<double> right) => left - right;

    public static Vector512<double> Multiply(Vector512<double> left, Vector512<double> right) => left * right;

    [MethodImpl(Jit.Inline)]
    public static Vector512<double> MultiplyAdd(
        Vector512<double> left, Vector512<double> right, Vector512<double> addend) =>
        Avx512F.IsSupported ? Avx512F.FusedMultiplyAdd(left, right, addend) : (left * right) + addend;

    [MethodImpl(Jit.Inline)]
    public static Vector512<double> SoftThreshold(Vector512<double> value, Vector512<double> threshold) =>
        (value - (threshold | (value & Vector512.Create(-0.0))))
        & Vector512.GreaterThan(Vector512.Abs(value), threshold);

    [MethodImpl(Jit.Inline)]
    public static Vector512<double> Clip(Vector512<double> value, Vector512<double> threshold) =>
        Vector512.ConditionalSelect(
            Vector512.GreaterThan(Vector512.Abs(value), threshold),
            threshold | (value & Vector512.Create(-0.0)),
            value);

    [MethodImpl(Jit.Inline)]
    public static Vector512<double> Clamp(
        Vector512<double> value, Vector512<double> minimum, Vector512<double> maximum) =>
        Vector512.Min(Vector512.Max(value, minimum), maximum);

    [MethodImpl(Jit.Inline)]
    public static Vector512<double> SelectByZero(
        Vector512<double> test, Vector512<double> zero, Vector512<double> other) =>
        Vector512.ConditionalSelect(Vector512.Equals(test, Vector512<double>.Zero), zero, other);

    [MethodImpl(Jit.Inline)]
    public static double Sum(Vector512<double> value) => Simd256.Sum(value.GetLower() + value.GetUpper());
}
