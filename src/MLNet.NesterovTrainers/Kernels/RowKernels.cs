using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Kernels;

/// <summary>Arithmetic between a row x and vectors that have an element for each of its columns.</summary>
internal static unsafe class RowKernels
{
    /// <summary>Σ xⱼwⱼ.</summary>
    [MethodImpl(Jit.Kernel)]
    public static double Dot(this Row row, Buffer<double> w) => RowLoop.Run(row, new DotOperation(w.Pointer));

    /// <summary>Σ xⱼ².</summary>
    [MethodImpl(Jit.Kernel)]
    public static double SquaredNorm(this Row row) => RowLoop.Run(row, default(PlainNormOperation));

    /// <summary>Σ sⱼxⱼ².</summary>
    [MethodImpl(Jit.Kernel)]
    public static double SquaredNorm(this Row row, Buffer<double> s) => RowLoop.Run(row, new NormOperation(s.Pointer));

    /// <summary>uⱼ += a·xⱼ.</summary>
    [MethodImpl(Jit.Kernel)]
    public static void AddTo(this Row row, double a, Buffer<double> u) => RowLoop.Run(row, new AddOperation(a, u.Pointer));

    /// <summary>uⱼ += a·|xⱼ|.</summary>
    [MethodImpl(Jit.Kernel)]
    public static void AddMagnitudesTo(this Row row, double a, Buffer<double> u)
    {
        for (int k = 0; k < row.Count; k++)
        {
            u[row.IsDense ? k : row.Indices[k]] += a * Math.Abs(row.Values[k]);
        }
    }

    /// <summary>wⱼ += a·sⱼxⱼ.</summary>
    [MethodImpl(Jit.Kernel)]
    public static void AddScaledTo(this Row row, double a, Buffer<double> s, Buffer<double> w) =>
        RowLoop.Run(row, new AddScaledOperation(a, s.Pointer, w.Pointer));

    /// <summary>zⱼ += a·xⱼ, then wⱼ = map(zⱼ).</summary>
    [MethodImpl(Jit.Kernel)]
    public static void AddAndMap<TMap>(this Row row, double a, Buffer<double> z, TMap map, Buffer<double> w)
        where TMap : struct, IColumnMap => RowLoop.Run(row, new AddAndMapOperation<TMap>(a, z.Pointer, map, w.Pointer));

    /// <summary>Adds p, p·xⱼ and p·xⱼ² to the three sums, in each column where xⱼ is not zero. Returns Σ xⱼ².</summary>
    [MethodImpl(Jit.Kernel)]
    public static double AddMoments(this Row row, double p, Buffer<double> alphaSum, Buffer<double> first, Buffer<double> second) =>
        RowLoop.Run(row, new MomentOperation(p, alphaSum.Pointer, first.Pointer, second.Pointer));

    private readonly struct DotOperation(double* w) : IRowOperation
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<TSimd, T>(T sum, T x, nint j)
            where TSimd : ISimd<T>
            where T : unmanaged => TSimd.Add(sum, TSimd.Multiply(x, TSimd.Load(w + j)));
    }

    private readonly struct PlainNormOperation : IRowOperation
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<TSimd, T>(T sum, T x, nint j)
            where TSimd : ISimd<T>
            where T : unmanaged => TSimd.Add(sum, TSimd.Multiply(x, x));
    }

    private readonly struct NormOperation(double* s) : IRowOperation
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<TSimd, T>(T sum, T x, nint j)
            where TSimd : ISimd<T>
            where T : unmanaged => TSimd.Add(sum, TSimd.Multiply(TSimd.Multiply(x, x), TSimd.Load(s + j)));
    }

    private readonly struct AddOperation(double a, double* u) : IRowOperation
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<TSimd, T>(T sum, T x, nint j)
            where TSimd : ISimd<T>
            where T : unmanaged
        {
            TSimd.Store(TSimd.Add(TSimd.Multiply(TSimd.Broadcast(a), x), TSimd.Load(u + j)), u + j);
            return sum;
        }
    }

    private readonly struct AddScaledOperation(double a, double* s, double* w) : IRowOperation
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<TSimd, T>(T sum, T x, nint j)
            where TSimd : ISimd<T>
            where T : unmanaged
        {
            TSimd.Store(TSimd.Add(TSimd.Multiply(TSimd.Multiply(x, TSimd.Load(s + j)), TSimd.Broadcast(a)), TSimd.Load(w + j)), w + j);
            return sum;
        }
    }

    private readonly struct AddAndMapOperation<TMap>(double a, double* z, TMap map, double* w) : IRowOperation
        where TMap : struct, IColumnMap
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<TSimd, T>(T sum, T x, nint j)
            where TSimd : ISimd<T>
            where T : unmanaged
        {
            T moved = TSimd.Add(TSimd.Multiply(TSimd.Broadcast(a), x), TSimd.Load(z + j));
            TSimd.Store(moved, z + j);
            TSimd.Store(map.Apply<TSimd, T>(moved, j), w + j);
            return sum;
        }
    }

    private readonly struct MomentOperation(double p, double* alphaSum, double* first, double* second) : IRowOperation
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<TSimd, T>(T sum, T x, nint j)
            where TSimd : ISimd<T>
            where T : unmanaged
        {
            T weighted = TSimd.Multiply(TSimd.Broadcast(p), x);
            TSimd.Store(TSimd.Add(TSimd.SelectByZero(x, default, TSimd.Broadcast(p)), TSimd.Load(alphaSum + j)), alphaSum + j);
            TSimd.Store(TSimd.Add(weighted, TSimd.Load(first + j)), first + j);
            TSimd.Store(TSimd.Add(TSimd.Multiply(weighted, x), TSimd.Load(second + j)), second + j);
            return TSimd.Add(sum, TSimd.Multiply(x, x));
        }
    }
}
