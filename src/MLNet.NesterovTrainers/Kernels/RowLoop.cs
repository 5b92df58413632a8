using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Kernels;

/// <summary>What a kernel does with the values <c>x</c> of a row from column <c>j</c> on.</summary>
internal interface IRowOperation
{
    /// <summary>Returns the running sum, with this part's terms added if the kernel sums anything.</summary>
    T Apply<TSimd, T>(T sum, T x, nint j)
        where TSimd : ISimd<T>
        where T : unmanaged;
}

/// <summary>Runs an operation over a row: the one loop for sparse rows, and the one for dense rows of every SIMD width.</summary>
internal static unsafe class RowLoop
{
    [MethodImpl(Jit.Inline)]
    public static double Run<TOperation>(Row row, TOperation operation)
        where TOperation : struct, IRowOperation
    {
        if (!row.IsDense)
        {
            return Sparse(row.ValuePointer, row.Count, operation);
        }

        if (Vector512.IsHardwareAccelerated)
        {
            return Dense<TOperation, Simd512, Vector512<double>>(row.ValuePointer, row.Count, operation);
        }

        if (Vector256.IsHardwareAccelerated)
        {
            return Dense<TOperation, Simd256, Vector256<double>>(row.ValuePointer, row.Count, operation);
        }

        if (Vector128.IsHardwareAccelerated)
        {
            return Dense<TOperation, Simd128, Vector128<double>>(row.ValuePointer, row.Count, operation);
        }

        return Dense<TOperation, Scalar, double>(row.ValuePointer, row.Count, operation);
    }

    [MethodImpl(Jit.Inline)]
    private static double Sparse<TOperation>(float* values, nint count, TOperation operation)
        where TOperation : struct, IRowOperation
    {
        int* indices = (int*)(values + count);
        double even = 0;
        double odd = 0;
        nint k = 0;
        for (; k + 4 <= count; k += 4)
        {
            // All loads of the row come before the operation's stores, so that they need not wait for those.
            nint j0 = indices[k];
            nint j1 = indices[k + 1];
            nint j2 = indices[k + 2];
            nint j3 = indices[k + 3];
            double x0 = Scalar.Widen(values + k);
            double x1 = Scalar.Widen(values + k + 1);
            double x2 = Scalar.Widen(values + k + 2);
            double x3 = Scalar.Widen(values + k + 3);
            even = operation.Apply<Scalar, double>(even, x0, j0);
            odd = operation.Apply<Scalar, double>(odd, x1, j1);
            even = operation.Apply<Scalar, double>(even, x2, j2);
            odd = operation.Apply<Scalar, double>(odd, x3, j3);
        }

        for (; k < count; k++)
        {
            even = operation.Apply<Scalar, double>(even, Scalar.Widen(values + k), indices[k]);
        }

        return even + odd;
    }

    [MethodImpl(Jit.Inline)]
    private static double Dense<TOperation, TSimd, T>(float* values, nint count, TOperation operation)
        where TOperation : struct, IRowOperation
        where TSimd : ISimd<T>
        where T : unmanaged
    {
        T even = default;
        T odd = default;
        nint j = 0;
        for (; j + (2 * TSimd.Count) <= count; j += 2 * TSimd.Count)
        {
            even = operation.Apply<TSimd, T>(even, TSimd.Widen(values + j), j);
            odd = operation.Apply<TSimd, T>(odd, TSimd.Widen(values + j + TSimd.Count), j + TSimd.Count);
        }

        if (j + TSimd.Count <= count)
        {
            even = operation.Apply<TSimd, T>(even, TSimd.Widen(values + j), j);
            j += TSimd.Count;
        }

        double sum = TSimd.Sum(TSimd.Add(even, odd));
        for (; j < count; j++)
        {
            sum = operation.Apply<Scalar, double>(sum, Scalar.Widen(values + j), j);
        }

        return sum;
    }
}
