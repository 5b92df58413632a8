using System.Numerics;
using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Blocks;

/// <summary>
/// The <see cref="GapEvaluation"/> of every problem of a block, in passes that they share. It takes nothing from
/// the sweeps but the 32-bit weights and α. All its sums are doubles, with each problem's own shares pᵢ.
/// </summary>
internal sealed class BlockEvaluation<TLoss>(ProblemBlock block, Arena arena, Workers workers)
    where TLoss : struct, ILoss
{
    // pᵢαᵢyᵢ of each row, after the classes are balanced.
    private readonly Buffer<BlockDoubles> _multiples = arena.Zeros<BlockDoubles>(block.Rows.Count);

    // w·xᵢ of each row.
    private readonly Buffer<BlockDoubles> _products = arena.Allocate<BlockDoubles>(block.Rows.Count);
    private readonly DualCurve[] _duals = new DualCurve[block.Problems.Length];
    private readonly double[] _alphaSums = new double[block.Problems.Length];
    private Vector<float> _negativeScales;
    private Vector<float> _positiveScales;
    private BlockDoubles _penalties;
    private BlockDoubles _largestCorrelations;
    private BlockDoubles _squaredExcesses;

    /// <summary>u = Σ pᵢαᵢyᵢxᵢ of each column.</summary>
    public Buffer<BlockDoubles> Correlations { get; } = arena.Allocate<BlockDoubles>(block.Rows.Width);

    /// <summary>Measures the block, and changes nothing in it.</summary>
    public void Run()
    {
        // The scores need only the weights, and the correlations only α, so two threads can take one each.
        Action[] passes = [SumCorrelations, SumProducts];
        workers.Run(passes.Length, k => passes[k]());
        SumColumns();
    }

    /// <summary>Gives the block the balanced α that was measured, so that a round can go on from its u.</summary>
    [MethodImpl(Jit.Hot)]
    public void StoreBalancedAlpha()
    {
        for (int i = 0; i < block.Alpha.Length; i++)
        {
            Vector<int> isPositive = Vector.GreaterThan(block.SignedShares[i], Vector<float>.Zero);
            block.Alpha[i] *= Vector.ConditionalSelect(isPositive, _positiveScales, _negativeScales);
        }
    }

    /// <summary>A problem's F and D, and where the scores of its rows lie.</summary>
    [MethodImpl(Jit.Hot)]
    public (Certificate Certificate, ScoreTally Scores) ResultOf(int place)
    {
        RowSet rows = block.Objectives[place].Rows;
        int[] numbers = block.Problems[place].RowNumbers;
        double bias = block.Bias[place];
        double loss = 0;
        ScoreTally scores = default;
        for (int k = 0; k < numbers.Length; k++)
        {
            Example example = rows.Examples[k];
            double score = _products[numbers[k]][place] + bias;
            double slack = 1 - (((2 * example.Class) - 1) * score);
            loss += Math.Abs(rows.SignedShare(example)) * default(TLoss).Value(slack);
            scores.Add(example.SignedWeight, score);
        }

        return (new Certificate(loss + _penalties[place], LowerBoundOf(place)), scores);
    }

    /// <summary>A problem's score of every shared row, also of those that it lacks.</summary>
    [MethodImpl(Jit.Hot)]
    public double[] ScoresOf(int place)
    {
        double bias = block.Bias[place];
        double[] scores = new double[block.Rows.Count];
        for (int i = 0; i < scores.Length; i++)
        {
            scores[i] = _products[i][place] + bias;
        }

        return scores;
    }

    /// <summary>A free bias needs Σ pᵢαᵢyᵢ = 0, so the heavier class is scaled down to match the other.</summary>
    [MethodImpl(Jit.Hot)]
    private void Balance(int place)
    {
        RowSet rows = block.Objectives[place].Rows;
        int[] numbers = block.Problems[place].RowNumbers;
        double negativeSum = 0;
        double positiveSum = 0;
        for (int k = 0; k < numbers.Length; k++)
        {
            double multiple = rows.SignedShare(rows.Examples[k]) * block.Alpha[numbers[k]].At(place);
            negativeSum += Scalar.PositivePart(-multiple);
            positiveSum += Scalar.PositivePart(multiple);
        }

        double lighter = Math.Min(negativeSum, positiveSum);
        double ScaleOf(double sum) => block.HasBias && sum > lighter ? lighter / sum : 1;

        Span<double> scales = [ScaleOf(negativeSum), ScaleOf(positiveSum)];
        _negativeScales.At(place) = (float)scales[0];
        _positiveScales.At(place) = (float)scales[1];
        double alphaSum = 0;
        double dualSum = 0;
        for (int k = 0; k < numbers.Length; k++)
        {
            Example example = rows.Examples[k];
            double share = rows.SignedShare(example);
            double alpha = scales[example.Class] * block.Alpha[numbers[k]].At(place);
            _multiples[numbers[k]][place] = share * alpha;
            alphaSum += Math.Abs(share) * alpha;
            dualSum += Math.Abs(share) * default(TLoss).DualValue(alpha);
        }

        _alphaSums[place] = alphaSum;
        _duals[place] = default(TLoss).DualUnderScaling(alphaSum, dualSum);
    }

    [MethodImpl(Jit.Kernel)]
    private void SumProducts()
    {
        using RowReader reader = block.Rows.OpenReader();
        for (int i = 0; i < block.Rows.Count; i++)
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            _products[i] = reader.Load(block.Rows.Examples[i].Row).DotInDoubles(block.Weights);
        }
    }

    [MethodImpl(Jit.Kernel)]
    private void SumCorrelations()
    {
        for (int place = 0; place < block.Problems.Length; place++)
        {
            Balance(place);
        }

        Correlations.Span.Clear();
        using RowReader reader = block.Rows.OpenReader();
        for (int i = 0; i < block.Rows.Count; i++)
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            if (_multiples[i].Low != Vector<double>.Zero || _multiples[i].High != Vector<double>.Zero)
            {
                reader.Load(block.Rows.Examples[i].Row).AddTo(_multiples[i], Correlations);
            }
        }
    }

    [MethodImpl(Jit.Kernel)]
    private void SumColumns()
    {
        BlockDoubles l1 = default;
        BlockDoubles l2 = default;
        for (int place = 0; place < block.Problems.Length; place++)
        {
            l1[place] = block.Objectives[place].Penalty.Strengths.L1Regularization;
            l2[place] = block.Objectives[place].Penalty.Strengths.L2Regularization;
        }

        var low = new ColumnTotals(l1.Low, l2.Low);
        var high = new ColumnTotals(l1.High, l2.High);
        for (int j = 0; j < Correlations.Length; j++)
        {
            low.Add(Vector.WidenLower(block.Weights[j]), Correlations[j].Low);
            high.Add(Vector.WidenUpper(block.Weights[j]), Correlations[j].High);
        }

        _penalties = new BlockDoubles(low.Penalties, high.Penalties);
        _largestCorrelations = new BlockDoubles(low.LargestCorrelations, high.LargestCorrelations);
        _squaredExcesses = new BlockDoubles(low.SquaredExcesses, high.SquaredExcesses);
    }

    private double LowerBoundOf(int place)
    {
        Regularizer penalty = block.Objectives[place].Penalty;

        // Only the solver of one problem accounts for the rounding of u. Without a bound, the problem goes to it.
        if (CorrelationRounding.Matters(_alphaSums[place], penalty, block.Statistics))
        {
            return 0;
        }

        double bound = UniformBound.Of(
            _duals[place], penalty.Strengths, _largestCorrelations[place], _squaredExcesses[place]);
        return bound > 0 ? bound : 0;
    }

    /// <summary>The sums over the columns, for half of a block.</summary>
    private struct ColumnTotals(Vector<double> l1, Vector<double> l2)
    {
        public Vector<double> Penalties;
        public Vector<double> LargestCorrelations;
        public Vector<double> SquaredExcesses;

        [MethodImpl(Jit.Inline)]
        public void Add(Vector<double> w, Vector<double> u)
        {
            Vector<double> excess = VectorKernels.SoftThreshold(u, l1);
            Penalties += (l1 * Vector.Abs(w)) + (0.5 * l2 * w * w);
            LargestCorrelations = Vector.Max(LargestCorrelations, Vector.Abs(u));
            SquaredExcesses += excess * excess;
        }
    }
}
