using System.Diagnostics;
using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Kernels;

/// <summary>
/// A function that differs from column to column, such as a proximal step, written for every SIMD width.
/// </summary>
internal interface IColumnMap
{
    /// <summary>Its values at <paramref name="z"/>, for the columns from <paramref name="j"/> on.</summary>
    T Apply<TSimd, T>(T z, nint j)
        where TSimd : ISimd<T>
        where T : unmanaged;
}

/// <summary>
/// A value for each column, for an <see cref="IColumnMap"/> to read. Like every kernel, it trusts the row's indices.
/// </summary>
internal readonly unsafe struct ColumnValues(Buffer<double> values)
{
    private readonly double* _values = values.Pointer;

    [MethodImpl(Jit.Inline)]
    public T Load<TSimd, T>(nint j)
        where TSimd : ISimd<T>
        where T : unmanaged => TSimd.Load(_values + j);
}

/// <summary>Applies an <see cref="IColumnMap"/> to all columns.</summary>
internal static unsafe class ColumnMaps
{
    /// <summary>wⱼ = map(zⱼ), on vectors that are padded as those of a <see cref="VectorBlock"/> are.</summary>
    public static void Apply<TMap>(TMap map, Buffer<double> z, Buffer<double> w)
        where TMap : struct, IColumnMap
    {
        Debug.Assert(z.Length == w.Length && w.Length % VectorBlock.Padding == 0, "The kernel has no scalar tail.");
        Simd.RunWidest(new Kernel<TMap>(map, z.Pointer, w.Pointer, w.Length));
    }

    private readonly struct Kernel<TMap>(TMap map, double* z, double* w, nint length) : ISimdKernel
        where TMap : struct, IColumnMap
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<TSimd, T>()
            where TSimd : ISimd<T>
            where T : unmanaged
        {
            for (nint j = 0; j < length; j += TSimd.Count)
            {
                TSimd.Store(map.Apply<TSimd, T>(TSimd.Load(z + j), j), w + j);
            }
        }
    }
}
