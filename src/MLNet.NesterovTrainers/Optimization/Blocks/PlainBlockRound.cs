using System.Numerics;
using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Optimization.Certified;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Blocks;

/// <summary>
/// The <see cref="PlainRound"/> of a block without λ₁: dual coordinate descent with w = u/λ₂. It moves the block's own
/// weights, and a sweep has no work for each column.
/// </summary>
internal sealed class PlainBlockRound<TLoss>(ProblemBlock block, BlockSweep<TLoss> sweep) : IBlockRound
    where TLoss : struct, ILoss
{
    // A sweep is not trusted to cut the gap to less than this share.
    private const float LeastRate = 0.3f;

    // 1/λ₂.
    private Vector<float> _step;
    private Vector<float> _biasStep;

    // (λ₂/2)‖w‖².
    private Vector<float> _penalty;

    // The relative gap that the last sweep met, or zero at the start of a round.
    private Vector<float> _lastGap;

    [MethodImpl(Jit.Hot)]
    public void Load(Buffer<BlockDoubles> correlations, Vector<int> moving)
    {
        _step = Vector<float>.One / block.L2;
        Vector<float> meanRise = _step * (float)block.Statistics.TotalCentredSquare;
        float biasShare = block.HasBias ? (float)Tuning.PlainBiasShare : 0;
        _biasStep = biasShare * Vector.Max(meanRise, new Vector<float>(block.Rows.Count));
        _penalty = default;
        _lastGap = default;
        for (int j = 0; j < correlations.Length; j++)
        {
            Vector<float> u = correlations[j].ToFloats();
            block.Weights[j] = _step * u;
            _penalty += 0.5f * block.Weights[j] * u;
        }
    }

    public Vector<float> Step(Vector<int> moving)
    {
        BlockSweepTotals totals = sweep.Run(block.Rows.Examples, new Weights(block.Weights, _step), _biasStep, moving);
        _penalty += totals.Growth;

        // Balancing the classes for the bound costs about the imbalance times a row's slack.
        Vector<float> gap = totals.Gap + (0.5f * Vector.Abs(totals.Imbalance));
        gap /= Vector.Abs(totals.Dual - _penalty);
        if (default(TLoss).HasCorner)
        {
            return gap;
        }

        // That is the gap before each row's step. With a smooth loss, each sweep cuts it by about the same factor.
        Vector<float> rate = Vector.Min(Vector.Max(gap / _lastGap, new Vector<float>(LeastRate)), Vector<float>.One);
        _lastGap = gap;
        return gap * rate;
    }

    public void Prune(int place, double allowedShare)
    {
        // Without λ₁, a small weight is as real as a large one.
    }

    public void Store()
    {
        // The sweeps have moved the block's own weights.
    }

    private readonly struct Weights(Buffer<Vector<float>> weights, Vector<float> step) : IBlockWeights
    {
        [MethodImpl(Jit.Inline)]
        public Vector<float> Score(Row row, out Vector<float> rise)
        {
            Vector<float> score = row.Dot(weights, out Vector<float> squaredNorm);
            rise = step * squaredNorm;
            return score;
        }

        [MethodImpl(Jit.Inline)]
        public void Add(Row row, Vector<float> multiple) => row.AddTo(step * multiple, weights);
    }
}
