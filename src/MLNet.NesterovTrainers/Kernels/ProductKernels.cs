using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Kernels;

/// <summary>
/// Sums over two columns a and b of numbers from 0 to 1, each held in a byte, and over their product.
/// </summary>
/// <remarks>All arrays have the length that <see cref="Padded"/> gives.</remarks>
internal static class ProductKernels
{
    /// <summary>The byte that stands for 1.</summary>
    public const int One = 128;

    /// <summary>The length of the arrays for so many rows: a whole number of vectors.</summary>
    public static int Padded(int rows) => (rows + Vector<byte>.Count - 1) / Vector<byte>.Count * Vector<byte>.Count;

    /// <summary>Σ xa, Σ xb and Σ xab.</summary>
    [MethodImpl(Jit.Kernel)]
    public static (double A, double B, double AB) Sums(byte[] a, byte[] b, float[] x)
    {
        var sums = default(PlainSums);
        Visit(a, b, x, x, ref sums);
        return (Total(sums.A, 1), Total(sums.B, 1), Total(sums.AB, 2));
    }

    /// <summary>Σ xa², Σ xb², Σ xa²b, Σ xab² and Σ xa²b².</summary>
    [MethodImpl(Jit.Kernel)]
    public static (double AA, double BB, double AAB, double ABB, double AABB) SquareSums(byte[] a, byte[] b, float[] x)
    {
        var sums = default(SumsOfSquares);
        Visit(a, b, x, x, ref sums);
        return (Total(sums.AA, 2), Total(sums.BB, 2), Total(sums.AAB, 3), Total(sums.ABB, 3), Total(sums.AABB, 4));
    }

    /// <summary>y −= x(w₀a + w₁b + w₂ab).</summary>
    [MethodImpl(Jit.Kernel)]
    public static void Subtract(byte[] a, byte[] b, ReadOnlySpan<double> w, float[] x, float[] y)
    {
        var subtraction = new Subtraction(
            new((float)(w[0] / One)), new((float)(w[1] / One)), new((float)(w[2] / (One * One))));
        Visit(a, b, x, y, ref subtraction);
    }

    private static double Total(Vector<float> sums, int factors) => Vector.Sum(sums) / Math.Pow(One, factors);

    [MethodImpl(Jit.Inline)]
    private static void Visit<TVisitor>(byte[] a, byte[] b, float[] x, float[] y, ref TVisitor visitor)
        where TVisitor : struct, IVisitor
    {
        ReadOnlySpan<Vector<byte>> first = MemoryMarshal.Cast<byte, Vector<byte>>(a);
        ReadOnlySpan<Vector<byte>> second = MemoryMarshal.Cast<byte, Vector<byte>>(b);
        ReadOnlySpan<Vector<float>> xs = MemoryMarshal.Cast<float, Vector<float>>(x);
        Span<Vector<float>> ys = MemoryMarshal.Cast<float, Vector<float>>(y.AsSpan());
        for (int k = 0; k < first.Length; k++)
        {
            Vector.Widen(first[k], out Vector<ushort> lowA, out Vector<ushort> highA);
            Vector.Widen(second[k], out Vector<ushort> lowB, out Vector<ushort> highB);
            int j = 4 * k;
            visitor.Visit(Lower(lowA), Lower(lowB), xs[j], ref ys[j]);
            visitor.Visit(Upper(lowA), Upper(lowB), xs[j + 1], ref ys[j + 1]);
            visitor.Visit(Lower(highA), Lower(highB), xs[j + 2], ref ys[j + 2]);
            visitor.Visit(Upper(highA), Upper(highB), xs[j + 3], ref ys[j + 3]);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static Vector<float> Lower(Vector<ushort> values) =>
        Vector.ConvertToSingle(Vector.AsVectorInt32(Vector.WidenLower(values)));

    [MethodImpl(Jit.Inline)]
    private static Vector<float> Upper(Vector<ushort> values) =>
        Vector.ConvertToSingle(Vector.AsVectorInt32(Vector.WidenUpper(values)));

    private interface IVisitor
    {
        void Visit(Vector<float> a, Vector<float> b, Vector<float> x, ref Vector<float> y);
    }

    private struct PlainSums : IVisitor
    {
        public Vector<float> A, B, AB;

        [MethodImpl(Jit.Inline)]
        public void Visit(Vector<float> a, Vector<float> b, Vector<float> x, ref Vector<float> y)
        {
            A += x * a;
            B += x * b;
            AB += x * a * b;
        }
    }

    private struct SumsOfSquares : IVisitor
    {
        public Vector<float> AA, BB, AAB, ABB, AABB;

        [MethodImpl(Jit.Inline)]
        public void Visit(Vector<float> a, Vector<float> b, Vector<float> x, ref Vector<float> y)
        {
            Vector<float> xaa = x * a * a;
            Vector<float> xbb = x * b * b;
            AA += xaa;
            BB += xbb;
            AAB += xaa * b;
            ABB += xbb * a;
            AABB += xaa * b * b;
        }
    }

    private readonly struct Subtraction(Vector<float> ofA, Vector<float> ofB, Vector<float> ofAB) : IVisitor
    {
        [MethodImpl(Jit.Inline)]
        public void Visit(Vector<float> a, Vector<float> b, Vector<float> x, ref Vector<float> y) =>
            y -= x * ((a * (ofA + (ofAB * b))) + (ofB * b));
    }
}
