using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Kernels;

/// <summary>
/// Adds Σᵢ hᵢ·sᵢ·sᵢᵀ to a matrix, a panel of four of its rows at a time. The sums stay in registers over all the
/// source rows sᵢ, so the loop is bound by arithmetic and not by memory. Hessians and their factors spend their time
/// here.
/// </summary>
/// <param name="stride">The distance between the rows of the source, and of the matrix.</param>
/// <param name="mostDepth">The most source rows of one call.</param>
/// <param name="arena">The owner of the scratch.</param>
internal readonly unsafe struct PanelProduct(int stride, int mostDepth, Arena arena)
{
    public const int Height = 4;

    // hᵢ times the four values of each source row that belong to the panel's rows.
    private readonly Buffer<double> _packed = arena.Allocate<double>(Height * mostDepth);

    // Where each of those source rows starts.
    private readonly Buffer<nint> _offsets = arena.Allocate<nint>(mostDepth);

    /// <param name="source">The rows sᵢ.</param>
    /// <param name="factors">hᵢ, for as many rows as are to be added.</param>
    /// <param name="matrix">The matrix.</param>
    /// <param name="first">The first of the panel's rows.</param>
    /// <param name="columns">The columns to add to. The range is widened to whole vectors.</param>
    [MethodImpl(Jit.Hot)]
    public void Add(
        Buffer<double> source, Span<double> factors, Buffer<double> matrix, int first, (int Start, int End) columns)
    {
        Debug.Assert(
            factors.Length <= mostDepth && factors.Length * stride <= source.Length, "The source is too short.");
        Debug.Assert(first + Height <= stride && VectorBlock.Pad(columns.End) <= stride, "The panel leaves the rows.");

        // A source row with four zeros adds nothing, as is common on ramps and one-hot columns. The next row then takes
        // its place, so there is no branch to mispredict.
        int depth = 0;
        for (int i = 0; i < factors.Length; i++)
        {
            Vector256<double> values = Vector256.Load(source.Pointer + (i * stride) + first);
            (values * factors[i]).Store(_packed.Pointer + (depth * Height));
            _offsets[depth] = i * stride;
            depth += values == Vector256<double>.Zero ? 0 : 1;
        }

        if (depth == 0)
        {
            return;
        }

        int start = columns.Start / VectorBlock.Padding * VectorBlock.Padding;
        double* target = matrix.Slice(first * stride, Height * stride).Pointer + start;
        int length = VectorBlock.Pad(columns.End) - start;
        Simd.RunWidest(
            new Kernel(_packed.Pointer, _offsets.Pointer, source.Pointer + start, depth, target, length, stride));
    }

    private readonly struct Kernel(
        double* packed, nint* offsets, double* source, nint depth, double* target, nint length, nint stride)
        : ISimdKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<TSimd, T>()
            where TSimd : ISimd<T>
            where T : unmanaged
        {
            nint column = 0;
            for (; column + (2 * TSimd.Count) <= length; column += 2 * TSimd.Count)
            {
                AddTwoVectors<TSimd, T>(column);
            }

            if (column < length)
            {
                AddOneVector<TSimd, T>(column);
            }
        }

        [MethodImpl(Jit.Kernel)]
        private void AddTwoVectors<TSimd, T>(nint column)
            where TSimd : ISimd<T>
            where T : unmanaged
        {
            T left0 = default, left1 = default, left2 = default, left3 = default;
            T right0 = default, right1 = default, right2 = default, right3 = default;
            double* top = source + column;
            nint* offset = offsets;
            for (double* factors = packed, end = packed + (Height * depth); factors < end; factors += Height)
            {
                double* values = top + *offset;
                T left = TSimd.Load(values);
                T right = TSimd.Load(values + TSimd.Count);
                T factor = TSimd.Broadcast(factors[0]);
                left0 = TSimd.MultiplyAdd(factor, left, left0);
                right0 = TSimd.MultiplyAdd(factor, right, right0);
                factor = TSimd.Broadcast(factors[1]);
                left1 = TSimd.MultiplyAdd(factor, left, left1);
                right1 = TSimd.MultiplyAdd(factor, right, right1);
                factor = TSimd.Broadcast(factors[2]);
                left2 = TSimd.MultiplyAdd(factor, left, left2);
                right2 = TSimd.MultiplyAdd(factor, right, right2);
                factor = TSimd.Broadcast(factors[3]);
                left3 = TSimd.MultiplyAdd(factor, left, left3);
                right3 = TSimd.MultiplyAdd(factor, right, right3);
                offset++;
            }

            AddToColumn<TSimd, T>(column, left0, left1, left2, left3);
            AddToColumn<TSimd, T>(column + TSimd.Count, right0, right1, right2, right3);
        }

        [MethodImpl(Jit.Inline)]
        private void AddOneVector<TSimd, T>(nint column)
            where TSimd : ISimd<T>
            where T : unmanaged
        {
            T sum0 = default, sum1 = default, sum2 = default, sum3 = default;
            double* top = source + column;
            nint* offset = offsets;
            for (double* factors = packed, end = packed + (Height * depth); factors < end; factors += Height)
            {
                T value = TSimd.Load(top + *offset);
                sum0 = TSimd.MultiplyAdd(TSimd.Broadcast(factors[0]), value, sum0);
                sum1 = TSimd.MultiplyAdd(TSimd.Broadcast(factors[1]), value, sum1);
                sum2 = TSimd.MultiplyAdd(TSimd.Broadcast(factors[2]), value, sum2);
                sum3 = TSimd.MultiplyAdd(TSimd.Broadcast(factors[3]), value, sum3);
                offset++;
            }

            AddToColumn<TSimd, T>(column, sum0, sum1, sum2, sum3);
        }

        [MethodImpl(Jit.Inline)]
        private void AddToColumn<TSimd, T>(nint column, T sum0, T sum1, T sum2, T sum3)
            where TSimd : ISimd<T>
            where T : unmanaged
        {
            double* row0 = target + column, row1 = row0 + stride, row2 = row1 + stride, row3 = row2 + stride;
            TSimd.Store(TSimd.Add(TSimd.Load(row0), sum0), row0);
            TSimd.Store(TSimd.Add(TSimd.Load(row1), sum1), row1);
            TSimd.Store(TSimd.Add(TSimd.Load(row2), sum2), row2);
            TSimd.Store(TSimd.Add(TSimd.Load(row3), sum3), row3);
        }
    }
}
