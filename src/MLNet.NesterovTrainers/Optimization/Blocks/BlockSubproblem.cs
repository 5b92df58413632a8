using System.Numerics;
using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Optimization.Certified;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Blocks;

/// <summary>Sums over the working columns of a block after a step.</summary>
internal struct BlockColumnTotals
{
    /// <summary>Σⱼ gⱼ(wⱼ) − uⱼwⱼ.</summary>
    public Vector<float> Surplus;

    /// <summary>‖u‖∞, about as it would be with the classes balanced. So is u in the sums below.</summary>
    public Vector<float> LargestCorrelation;

    /// <summary>Σⱼ max(|uⱼ| − λ₁, 0)².</summary>
    public Vector<float> SquaredExcess;

    /// <summary>The columns' part of the gap: each weight times the part of uⱼ that its penalty leaves over.</summary>
    public Vector<float> Gap;
}

/// <summary>
/// The <see cref="Subproblem"/> of a block, with the same symbols: the working columns of each problem's proximal step.
/// A problem gives a step σⱼ only to the columns that have a weight or are near getting one, so the others do not
/// shorten its dual steps.
/// </summary>
internal sealed class BlockSubproblem(ProblemBlock block, Arena arena)
{
    private Buffer<int> _indices;
    private Buffer<Column> _columns;
    private Buffer<ThresholdedWeights> _weights;
    private Vector<float> _l1;
    private Vector<float> _l2;

    // A column without a weight gets a step if |uⱼ| is above this.
    private Vector<float> _leastCorrelation;

    // Σ hⱼmⱼ over the columns that get a step.
    private Vector<float> _trace;

    /// <summary>The weights that a sweep moves.</summary>
    public SweptWeights Weights => new(_weights, _l1);

    /// <param name="indices">The working columns.</param>
    /// <param name="correlations">u of every column, or nothing while α is zero.</param>
    [MethodImpl(Jit.Hot)]
    public void Load(Buffer<int> indices, Buffer<BlockDoubles> correlations)
    {
        arena.Free(_columns);
        arena.Free(_weights);
        _indices = indices;
        _columns = arena.Allocate<Column>(indices.Length);
        _weights = arena.Allocate<ThresholdedWeights>(indices.Length);
        _l1 = block.L1;
        _l2 = block.L2;

        // While u is zero it cannot tell the columns apart, so all of them get the first step.
        _leastCorrelation = correlations.Length > 0 ? (float)Tuning.LeastPriority * _l1 : -Vector<float>.One;
        ColumnStatistics statistics = block.Statistics;
        _trace = Vector<float>.One;
        for (int slot = 0; slot < indices.Length; slot++)
        {
            int j = indices[slot];
            _columns[slot] = new Column
            {
                W = block.Weights[j],
                Previous = block.Weights[j],
                U = correlations.Length > 0 ? correlations[j].ToFloats() : default,
                MeanSquare = (float)statistics.MeanSquare[j],
                InverseStep = (float)(statistics.MeanSquare[j] / Math.Sqrt(statistics.Density[j])),
                TraceTerm = (float)Math.Sqrt(statistics.Density[j]),
                Mean = (float)statistics.Mean[j],
            };
            _trace += GetsStep(_columns[slot]) & new Vector<float>(_columns[slot].TraceTerm);
        }
    }

    /// <summary>Extrapolates y = w + β(w − w_prev), and sets z and σ for the step about y at the scale c.</summary>
    /// <returns>Σ σⱼmⱼ: how far a row's own score rises, in the mean, when the row is added to u.</returns>
    [MethodImpl(Jit.Kernel)]
    public Vector<float> Prepare(Vector<float> beta, Vector<float> c)
    {
        Vector<float> unit = _trace / (c * block.Rows.Count);
        Vector<float> meanRise = default;
        for (int slot = 0; slot < _columns.Length; slot++)
        {
            ref Column column = ref _columns[slot];
            Vector<float> getsStep = GetsStep(column);
            Vector<float> y = getsStep & (column.W + (beta * (column.W - column.Previous)));
            Vector<float> r = unit * column.InverseStep;
            Vector<float> step = getsStep & (Vector<float>.One / (r + _l2));
            column.Previous = column.W;
            column.Pull = r * y;
            _weights[slot] = new ThresholdedWeights(column.U + column.Pull, step);
            meanRise += step * column.MeanSquare;
        }

        return meanRise;
    }

    /// <summary>Takes the weights of the last sweep as the next iterate, and turns z back into u.</summary>
    [MethodImpl(Jit.Kernel)]
    public BlockColumnTotals Advance(Vector<int> moving, Vector<float> imbalance)
    {
        _leastCorrelation = (float)Tuning.LeastPriority * _l1;
        BlockColumnTotals totals = default;
        Vector<float> trace = Vector<float>.One;
        for (int slot = 0; slot < _columns.Length; slot++)
        {
            ref Column column = ref _columns[slot];
            (Vector<float> z, Vector<float> step) = _weights[slot];
            Vector<float> w = step * BlockKernels.SoftThreshold(z, _l1);
            column.W = Vector.ConditionalSelect(moving, w, column.W);
            column.U = z - column.Pull;
            trace += GetsStep(column) & new Vector<float>(column.TraceTerm);

            Vector<float> size = Vector.Abs(column.U - (imbalance * column.Mean));
            Vector<float> excess = BlockKernels.PositivePart(size - _l1);
            totals.Surplus += (_l1 * Vector.Abs(w)) + (((0.5f * _l2 * w) - column.U) * w);
            totals.LargestCorrelation = Vector.Max(totals.LargestCorrelation, size);
            totals.SquaredExcess += excess * excess;
            totals.Gap += Vector.Abs((size - _l1 - (_l2 * Vector.Abs(w))) * w);
        }

        _trace = trace;
        return totals;
    }

    /// <summary>Sets the least weights of a problem to zero, as long as F seems to rise by at most an amount.</summary>
    /// <param name="place">The problem.</param>
    /// <param name="allowed">That amount.</param>
    /// <param name="hasCorner">Whether the loss rises with a score's change itself, and not with its square.</param>
    [MethodImpl(Jit.Hot)]
    public void DropTraces(int place, double allowed, bool hasCorner)
    {
        var smallest = new PriorityQueue<int, double>();
        for (int slot = 0; slot < _columns.Length; slot++)
        {
            double size = Math.Abs(_columns[slot].W[place]);
            double rise = hasCorner
                ? size * block.Statistics.MeanMagnitude(_indices[slot])
                : size * size * _columns[slot].MeanSquare;
            if (size > 0 && rise <= allowed)
            {
                smallest.Enqueue(slot, rise);
            }
        }

        while (smallest.TryDequeue(out int slot, out double rise) && rise <= allowed)
        {
            _columns[slot].W.At(place) = 0;
            allowed -= rise;
        }
    }

    [MethodImpl(Jit.Hot)]
    public void Store()
    {
        for (int slot = 0; slot < _columns.Length; slot++)
        {
            block.Weights[_indices[slot]] = _columns[slot].W;
        }
    }

    [MethodImpl(Jit.Inline)]
    private Vector<float> GetsStep(in Column column) => Vector.AsVectorSingle(
        Vector.GreaterThan(Vector.Abs(column.U), _leastCorrelation) | ~Vector.Equals(column.W, Vector<float>.Zero));

    /// <summary>The weights σⱼ·soft(zⱼ, λ₁). A sweep moves z, and derives a weight whenever it reads one.</summary>
    public readonly struct SweptWeights(Buffer<ThresholdedWeights> weights, Vector<float> l1) : IBlockWeights
    {
        [MethodImpl(Jit.Inline)]
        public Vector<float> Score(Row row, out Vector<float> rise) => row.Dot(weights, l1, out rise);

        [MethodImpl(Jit.Inline)]
        public void Add(Row row, Vector<float> multiple) => row.AddTo(multiple, weights);
    }

    private struct Column
    {
        public Vector<float> W;
        public Vector<float> Previous;
        public Vector<float> U;

        /// <summary>rⱼyⱼ: what z has beside u.</summary>
        public Vector<float> Pull;

        /// <summary>mⱼ. A block does not centre its columns.</summary>
        public float MeanSquare;

        /// <summary>1/hⱼ.</summary>
        public float InverseStep;

        /// <summary>hⱼmⱼ.</summary>
        public float TraceTerm;
        public float Mean;
    }
}
