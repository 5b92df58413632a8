using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Kernels;

/// <summary>The new velocity Carry·v − Decay·w − Rate·g.</summary>
internal readonly record struct Motion(double Carry, double Decay, double Rate)
{
    [MethodImpl(Jit.Inline)]
    public T Velocity<TSimd, T>(T w, T v, T g)
        where TSimd : ISimd<T>
        where T : unmanaged =>
        TSimd.Subtract(
            TSimd.Subtract(TSimd.Multiply(TSimd.Broadcast(Carry), v), TSimd.Multiply(TSimd.Broadcast(Decay), w)),
            TSimd.Multiply(TSimd.Broadcast(Rate), g));

    [MethodImpl(Jit.Inline)]
    public double Velocity(double w, double v, double g) => Velocity<Scalar, double>(w, v, g);
}

/// <summary>Moves every coordinate, then takes the proximal step of an elastic net.</summary>
internal static unsafe class StepKernel
{
    /// <summary>w becomes soft(w + velocity, threshold)/(1 + squeeze), v the change of w, and g zero.</summary>
    [MethodImpl(Jit.Kernel)]
    public static void Advance(Span<double> w, Span<double> v, Span<double> g, Motion motion, double threshold, double squeeze)
    {
        double lost = squeeze == 0 ? 0 : squeeze / (1 + squeeze);
        fixed (double* weights = w, velocities = v[..w.Length], gradient = g[..w.Length])
        {
            var vectors = new Vectors(weights, velocities, gradient, w.Length);
            int done;
            if (Vector512.IsHardwareAccelerated)
            {
                done = Run<Simd512, Vector512<double>>(vectors, 0, motion, threshold, lost);
            }
            else if (Vector256.IsHardwareAccelerated)
            {
                done = Run<Simd256, Vector256<double>>(vectors, 0, motion, threshold, lost);
            }
            else if (Vector128.IsHardwareAccelerated)
            {
                done = Run<Simd128, Vector128<double>>(vectors, 0, motion, threshold, lost);
            }
            else
            {
                done = 0;
            }

            Run<Scalar, double>(vectors, done, motion, threshold, lost);
        }
    }

    [MethodImpl(Jit.Kernel)]
    private static int Run<TSimd, T>(Vectors vectors, int j, Motion motion, double threshold, double lost)
        where TSimd : ISimd<T>
        where T : unmanaged
    {
        for (; j + TSimd.Count <= vectors.Length; j += TSimd.Count)
        {
            T w = TSimd.Load(vectors.W + j);
            T move = motion.Velocity<TSimd, T>(w, TSimd.Load(vectors.V + j), TSimd.Load(vectors.G + j));
            T target = TSimd.Add(w, move);
            T clipped = TSimd.Clip(target, TSimd.Broadcast(threshold));
            T squeezed = TSimd.Multiply(TSimd.Broadcast(lost), TSimd.Subtract(target, clipped));
            TSimd.Store(TSimd.Subtract(TSimd.Subtract(target, clipped), squeezed), vectors.W + j);
            TSimd.Store(TSimd.Subtract(TSimd.Subtract(move, clipped), squeezed), vectors.V + j);
            TSimd.Store(default, vectors.G + j);
        }

        return j;
    }

    private readonly struct Vectors(double* w, double* v, double* g, int length)
    {
        public readonly double* W = w;
        public readonly double* V = v;
        public readonly double* G = g;
        public readonly int Length = length;
    }
}
