using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Kernels;

/// <summary>Checks and copies the values of rows as they are read.</summary>
internal static class ScanKernels
{
    private const int ExponentBits = 0x7F800000;
    private const int MagnitudeBits = 0x7FFFFFFF;

    /// <summary>The number of values that are not zero, or −1 if any is NaN or infinite.</summary>
    [MethodImpl(Jit.Kernel)]
    public static int CountNonZeros(ReadOnlySpan<float> values)
    {
        ReadOnlySpan<int> bits = MemoryMarshal.Cast<float, int>(values);
        int count = 0;
        int largest = 0;
        int j = 0;
        if (Vector.IsHardwareAccelerated)
        {
            Vector<int> counts = Vector<int>.Zero;
            Vector<int> maxima = Vector<int>.Zero;
            for (; j + Vector<int>.Count <= bits.Length; j += Vector<int>.Count)
            {
                Vector<int> magnitudes = Vector.LoadUnsafe(ref MemoryMarshal.GetReference(bits), (nuint)j) & new Vector<int>(MagnitudeBits);
                counts -= Vector.GreaterThan(magnitudes, Vector<int>.Zero);
                maxima = Vector.Max(maxima, magnitudes);
            }

            count = Vector.Sum(counts);
            largest = Vector.GreaterThanOrEqualAny(maxima, new Vector<int>(ExponentBits)) ? ExponentBits : 0;
        }

        for (; j < bits.Length; j++)
        {
            int magnitude = bits[j] & MagnitudeBits;
            count += magnitude != 0 ? 1 : 0;
            largest = Math.Max(largest, magnitude);
        }

        return largest >= ExponentBits ? -1 : count;
    }

    /// <summary>Copies a sparse row, and says whether every value is finite and every index below the width.</summary>
    [MethodImpl(Jit.Kernel)]
    public static bool CopySparse(ReadOnlySpan<float> values, ReadOnlySpan<int> indices, int width, Row destination)
    {
        int count = destination.Count;
        ref uint valueSource = ref Unsafe.As<float, uint>(ref MemoryMarshal.GetReference(values[..count]));
        ref uint indexSource = ref Unsafe.As<int, uint>(ref MemoryMarshal.GetReference(indices[..count]));
        ref uint valueTarget = ref Unsafe.As<float, uint>(ref MemoryMarshal.GetReference(destination.Values));
        ref uint indexTarget = ref Unsafe.As<int, uint>(ref MemoryMarshal.GetReference(destination.Indices[..count]));
        if (!Vector128.IsHardwareAccelerated || count < Vector128<uint>.Count)
        {
            bool valid = true;
            for (int k = 0; k < count; k++)
            {
                uint value = Unsafe.Add(ref valueTarget, k) = Unsafe.Add(ref valueSource, k);
                uint index = Unsafe.Add(ref indexTarget, k) = Unsafe.Add(ref indexSource, k);
                valid &= (value & ExponentBits) != ExponentBits & index < (uint)width;
            }

            return valid;
        }

        // The last vector overlaps the one before it, which spares short rows a scalar tail.
        Vector128<uint> exponents = Vector128<uint>.Zero;
        Vector128<uint> columns = Vector128<uint>.Zero;
        for (int k = 0; k < count; k += Vector128<uint>.Count)
        {
            nuint at = (nuint)Math.Min(k, count - Vector128<uint>.Count);
            Vector128<uint> value = Vector128.LoadUnsafe(ref valueSource, at);
            Vector128<uint> index = Vector128.LoadUnsafe(ref indexSource, at);
            value.StoreUnsafe(ref valueTarget, at);
            index.StoreUnsafe(ref indexTarget, at);
            exponents = Vector128.Max(exponents, value & Vector128.Create((uint)ExponentBits));
            columns = Vector128.Max(columns, index);
        }

        return Vector128.LessThanAll(exponents, Vector128.Create((uint)ExponentBits))
            && Vector128.LessThanAll(columns, Vector128.Create((uint)width));
    }
}
