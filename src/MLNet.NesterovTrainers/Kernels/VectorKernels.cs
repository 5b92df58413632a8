using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Kernels;

/// <summary>Arithmetic on whole vectors of doubles.</summary>
internal static class VectorKernels
{
    /// <summary>Moves each value towards zero by the threshold, and stops at exactly zero.</summary>
    [MethodImpl(Jit.Inline)]
    public static Vector<double> SoftThreshold(Vector<double> value, Vector<double> threshold) =>
        (value - (threshold | (value & new Vector<double>(-0.0))))
        & Vector.AsVectorDouble(Vector.GreaterThan(Vector.Abs(value), threshold));

    /// <summary>Loads a vector from an index on, with zeros past the end.</summary>
    [MethodImpl(Jit.Inline)]
    public static Vector<double> LoadPadded(ReadOnlySpan<double> values, int start)
    {
        if (start + Vector<double>.Count <= values.Length)
        {
            return new Vector<double>(values[start..]);
        }

        return LoadTail(values[start..]);
    }

    /// <summary>The SIMD vector that starts at an index.</summary>
    [MethodImpl(Jit.Inline)]
    public static ref Vector<double> VectorAt(this Buffer<double> buffer, int start) =>
        ref Unsafe.As<double, Vector<double>>(
            ref MemoryMarshal.GetReference(buffer.Slice(start, Vector<double>.Count).Span));

    /// <summary>Σ xⱼyⱼ.</summary>
    [MethodImpl(Jit.Kernel)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        Vector<double> sum = Vector<double>.Zero;
        ref double left = ref MemoryMarshal.GetReference(x);
        ref double right = ref MemoryMarshal.GetReference(y[..x.Length]);
        int j = 0;
        for (; j + Vector<double>.Count <= x.Length; j += Vector<double>.Count)
        {
            sum += Vector.LoadUnsafe(ref left, (nuint)j) * Vector.LoadUnsafe(ref right, (nuint)j);
        }

        double total = Vector.Sum(sum);
        for (; j < x.Length; j++)
        {
            total += x[j] * y[j];
        }

        return total;
    }

    /// <summary>Σ xⱼ², in doubles.</summary>
    [MethodImpl(Jit.Kernel)]
    public static double SquaredNorm(ReadOnlySpan<float> x)
    {
        ReadOnlySpan<Vector<float>> vectors = MemoryMarshal.Cast<float, Vector<float>>(x);
        Vector<double> sum = Vector<double>.Zero;
        foreach (Vector<float> vector in vectors)
        {
            Vector.Widen(vector, out Vector<double> low, out Vector<double> high);
            sum += (low * low) + (high * high);
        }

        double total = Vector.Sum(sum);
        foreach (double value in x[(vectors.Length * Vector<float>.Count)..])
        {
            total += value * value;
        }

        return total;
    }

    /// <summary>y += a·x.</summary>
    [MethodImpl(Jit.Kernel)]
    public static void AddScaled(double a, ReadOnlySpan<double> x, Span<double> y)
    {
        ref double source = ref MemoryMarshal.GetReference(x);
        ref double target = ref MemoryMarshal.GetReference(y[..x.Length]);
        int j = 0;
        for (; j + Vector<double>.Count <= x.Length; j += Vector<double>.Count)
        {
            Vector<double> scaled = a * Vector.LoadUnsafe(ref source, (nuint)j);
            (Vector.LoadUnsafe(ref target, (nuint)j) + scaled).StoreUnsafe(ref target, (nuint)j);
        }

        for (; j < x.Length; j++)
        {
            y[j] += a * x[j];
        }
    }

    /// <summary>x *= a.</summary>
    [MethodImpl(Jit.Kernel)]
    public static void Scale(double a, Span<double> x)
    {
        Span<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(x);
        foreach (ref Vector<double> vector in vectors)
        {
            vector *= a;
        }

        foreach (ref double value in x[(vectors.Length * Vector<double>.Count)..])
        {
            value *= a;
        }
    }

    /// <summary>difference = x − y, on floats.</summary>
    [MethodImpl(Jit.Kernel)]
    public static void Subtract(ReadOnlySpan<float> x, ReadOnlySpan<float> y, Span<float> difference)
    {
        ref float left = ref MemoryMarshal.GetReference(x);
        ref float right = ref MemoryMarshal.GetReference(y[..x.Length]);
        ref float result = ref MemoryMarshal.GetReference(difference[..x.Length]);
        int j = 0;
        for (; j + Vector<float>.Count <= x.Length; j += Vector<float>.Count)
        {
            Vector<float> part = Vector.LoadUnsafe(ref left, (nuint)j) - Vector.LoadUnsafe(ref right, (nuint)j);
            part.StoreUnsafe(ref result, (nuint)j);
        }

        for (; j < x.Length; j++)
        {
            difference[j] = x[j] - y[j];
        }
    }

    private static Vector<double> LoadTail(ReadOnlySpan<double> tail)
    {
        Span<double> padded = stackalloc double[Vector<double>.Count];
        tail.CopyTo(padded);
        return new Vector<double>(padded);
    }
}
