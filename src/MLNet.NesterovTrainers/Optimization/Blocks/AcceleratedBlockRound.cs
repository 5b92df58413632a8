using System.Numerics;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Optimization.Certified;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Blocks;

/// <summary>
/// The <see cref="AcceleratedRound"/> of a block with λ₁. Each problem has its own momentum and its own scale c.
/// </summary>
internal sealed class AcceleratedBlockRound<TLoss>(
    ProblemBlock block, BlockSweep<TLoss> sweep, Arena arena, CancellationToken cancellation) : IBlockRound
    where TLoss : struct, ILoss
{
    // The bias has this share of each qᵢ. With less, the imbalance of a rare class keeps its bound low.
    private const float BiasShare = 0.3f;

    // Large steps close the columns' part of the gap, and small ones the rows' part. c moves by a factor while the
    // ratio of the two is outside a band.
    private const float ScaleFactor = 1.1f;
    private const float LeastGapRatio = 1.5f;
    private const float MostGapRatio = 4;
    private const float LeastScale = (float)Tuning.FirstScale;
    private const float MostScale = 1000;

    private readonly BlockWorkingSet _set = new(block, arena, cancellation);
    private readonly BlockSubproblem _subproblem = new(block, arena);
    private Vector<float> _c = new(LeastScale);

    // The steps since the momentum last restarted, from 1.
    private Vector<float> _t;
    private Vector<float> _previousBias;
    private Vector<float> _objective;

    public void Load(Buffer<BlockDoubles> correlations, Vector<int> moving)
    {
        _set.Choose(correlations, moving);
        _subproblem.Load(_set.Columns, correlations);
        _t = Vector<float>.One;
        _previousBias = block.Bias;
        _objective = new Vector<float>(float.PositiveInfinity);
    }

    public Vector<float> Step(Vector<int> moving)
    {
        Vector<float> beta = block.Gather(place => Math.Min(Tuning.MostMomentum, (_t[place] - 1) / (_t[place] + 2)));
        Vector<float> meanRise = _subproblem.Prepare(beta, _c);
        Vector<float> bias = block.Bias;
        block.Bias = Vector.ConditionalSelect(moving, bias + (beta * (bias - _previousBias)), bias);
        _previousBias = bias;

        float biasShare = block.HasBias ? BiasShare : 0;
        Vector<float> biasStep = biasShare * Vector.Max(meanRise, new Vector<float>(block.Rows.Count));
        BlockSweepTotals rows = sweep.Run(_set.Rows, _subproblem.Weights, biasStep, moving);
        BlockColumnTotals columns = _subproblem.Advance(moving, rows.Imbalance);

        // F is the Lagrangian plus the rows' part of the gap.
        Vector<float> objective = rows.Dual + columns.Surplus - (rows.Imbalance * block.Bias) + rows.Gap;
        Vector<float> gaps = default;
        for (int place = 0; place < block.Problems.Length; place++)
        {
            if (moving[place] != 0)
            {
                _t.At(place) = objective[place] > _objective[place] ? 1 : _t[place] + 1;
                _c.At(place) = Adapted(_c[place], columns.Gap[place], rows.Gap[place]);
                gaps.At(place) = 1 - (float)(EstimateBound(place, rows, columns) / Math.Abs(objective[place]));
            }
        }

        _objective = objective;
        return gaps;
    }

    public void Prune(int place, double allowedShare) =>
        _subproblem.DropTraces(place, allowedShare * _objective[place], default(TLoss).HasCorner);

    public void Store() => _subproblem.Store();

    private static float Adapted(float c, float columnGap, float rowGap)
    {
        if (columnGap > MostGapRatio * rowGap)
        {
            return Math.Min(MostScale, c * ScaleFactor);
        }

        return columnGap < LeastGapRatio * rowGap ? Math.Max(LeastScale, c / ScaleFactor) : c;
    }

    /// <summary>D, if the columns left out are within λ₁.</summary>
    private double EstimateBound(int place, in BlockSweepTotals rows, in BlockColumnTotals columns)
    {
        // Balancing the classes keeps this share of Σ pᵢαᵢ.
        double kept = 1 - (Math.Abs(rows.Imbalance[place]) / rows.Alpha[place]);
        return UniformBound.Of(
            default(TLoss).DualUnderScaling(rows.Alpha[place], rows.Dual[place]).ScaledBy(kept),
            block.Objectives[place].Penalty.Strengths,
            kept * columns.LargestCorrelation[place],
            columns.SquaredExcess[place]);
    }
}
