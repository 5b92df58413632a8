using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Kernels;

/// <summary>A function that differs from column to column, such as a proximal step, written for every SIMD width.</summary>
internal interface IColumnMap
{
    /// <summary>Its values at <paramref name="z"/>, for the columns from <paramref name="j"/> on.</summary>
    T Apply<TSimd, T>(T z, nint j)
        where TSimd : ISimd<T>
        where T : unmanaged;
}

/// <summary>A value for each column, for an <see cref="IColumnMap"/> to read. Like every kernel, it trusts the row's indices.</summary>
internal readonly unsafe struct ColumnValues(Buffer<double> values)
{
    private readonly double* _values = values.Pointer;

    [MethodImpl(Jit.Inline)]
    public T Load<TSimd, T>(nint j)
        where TSimd : ISimd<T>
        where T : unmanaged => TSimd.Load(_values + j);
}
