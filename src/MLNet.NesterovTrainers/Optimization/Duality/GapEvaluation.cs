using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization;

/// <summary>
/// Gives a row the α that its slack asks for, except within <paramref name="Width"/> of the margin, where its class
/// decides.
/// </summary>
internal readonly record struct AlphaRule(double Width, double Negative, double Positive);

/// <summary>
/// One pass over all rows that measures a model and a set of coefficients α afresh: the loss, the lower bound,
/// and each row's distance from the margin. Every figure in a report comes from here.
/// </summary>
internal sealed class GapEvaluation
{
    private readonly RowSet _rows;
    private readonly Workers _workers;
    private readonly Lane[] _lanes;

    // Each class's Σ pᵢφ(καᵢ).
    private readonly DualCurve[] _duals = new DualCurve[2];

    public GapEvaluation(RowSet rows, bool fitBias, Arena arena, Workers workers)
    {
        _rows = rows;
        _workers = workers;
        FitBias = fitBias;
        Alpha = arena.Zeros<double>(rows.Count);
        Slack = arena.Zeros<double>(rows.Count);
        _lanes = new Lane[Lanes.For(rows)];
        for (int lane = 0; lane < _lanes.Length; lane++)
        {
            Buffer<double> negative = arena.Zeros<double>(rows.Width);
            _lanes[lane] = new Lane([negative, fitBias ? arena.Zeros<double>(rows.Width) : negative]);
        }
    }

    public bool FitBias { get; }

    /// <summary>α. The solver sets it between passes.</summary>
    public Buffer<double> Alpha { get; }

    /// <summary>The slack 1 − yᵢ(w·xᵢ + b) of each row.</summary>
    public Buffer<double> Slack { get; }

    /// <summary>
    /// Whether the slacks are those of the solver's iterate. A solver that moves the iterate says so.
    /// </summary>
    public bool SlacksAreCurrent { get; set; }

    /// <summary>The weighted mean loss.</summary>
    public double Loss => _lanes[0].Loss;

    public ScoreTally Scores => _lanes[0].Scores;

    /// <summary>The largest slack, or zero if all are negative.</summary>
    public double WorstSlack => _lanes[0].WorstSlack;

    /// <summary>Σ pᵢαᵢ.</summary>
    public double AlphaSum => AlphaSumOf(0) + AlphaSumOf(1);

    /// <summary>The sums over the rows, for a round to go on from.</summary>
    public DualSums Sums => new() { Alpha = AlphaSum, Dual = _lanes[0].DualValues.Sum(), Imbalance = Imbalance };

    /// <summary>Σ pᵢαᵢyᵢ if there is a bias, whose correlation it is; otherwise zero.</summary>
    public double Imbalance => FitBias ? AlphaSumOf(1) - AlphaSumOf(0) : 0;

    /// <summary>Σ pᵢαᵢ over one class.</summary>
    public double AlphaSumOf(int label) => _lanes[0].AlphaSums[label];

    /// <summary>Σ pᵢαᵢyᵢxᵢ over one class. Without a bias, both hold the sum over all rows.</summary>
    public Buffer<double> CorrelationOf(int label) => _lanes[0].Correlations[label];

    /// <summary>The correlation uⱼ = Σ pᵢαᵢyᵢxᵢⱼ: minus the slope of the loss along wⱼ, if α is right.</summary>
    [MethodImpl(Jit.Inline)]
    public double Correlation(int column) => CorrelationOf(0)[column] + (FitBias ? CorrelationOf(1)[column] : 0);

    /// <summary>uⱼ of the column less a centre.</summary>
    [MethodImpl(Jit.Inline)]
    public double CorrelationAbout(int column, double centre) => Correlation(column) - (centre * Imbalance);

    /// <summary>
    /// A column's mean under α, with both classes counted alike. Balancing the classes moves uⱼ by about this times the
    /// imbalance.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public double BalancingMean(int column, ColumnStatistics statistics)
    {
        if (!FitBias || AlphaSumOf(0) == 0 || AlphaSumOf(1) == 0)
        {
            return statistics.Mean[column];
        }

        return ((CorrelationOf(1)[column] / AlphaSumOf(1)) - (CorrelationOf(0)[column] / AlphaSumOf(0))) / 2;
    }

    /// <summary>Measures a model, and either the α in place or the one that a rule derives from the slacks.</summary>
    public void Run<TLoss>(Iterate model, AlphaRule? rule = null)
        where TLoss : struct, ILoss
    {
        Debug.Assert(model.Weights.Length == _rows.Width, "The kernels trust that each column has a weight.");
        _workers.Run(_lanes.Length, lane => RunLane(default(TLoss), lane, model.Weights, model.Bias, rule));
        SlacksAreCurrent = true;
        Lane total = _lanes[0];
        foreach (Lane lane in _lanes.AsSpan(1))
        {
            total.Loss += lane.Loss;
            total.Scores.Add(lane.Scores);
            total.WorstSlack = Math.Max(total.WorstSlack, lane.WorstSlack);
            VectorKernels.AddScaled(1, lane.AlphaSums, total.AlphaSums);
            VectorKernels.AddScaled(1, lane.DualValues, total.DualValues);
            for (int label = 0; label < (FitBias ? 2 : 1); label++)
            {
                VectorKernels.AddScaled(1, lane.Correlations[label].Span, total.Correlations[label].Span);
            }
        }

        for (int label = 0; label < 2; label++)
        {
            _duals[label] = default(TLoss).DualUnderScaling(total.AlphaSums[label], total.DualValues[label]);
        }
    }

    /// <summary>The lower bound of the measured α. The weights only help to choose among valid bounds.</summary>
    [MethodImpl(Jit.Hot)]
    public double LowerBound(Regularizer penalty, Iterate model, ColumnStatistics statistics)
    {
        // A free bias needs the classes' α to balance, so the heavier class is scaled down to match the other.
        double[] scales = [1, 1];
        if (penalty.Bias.IsFree)
        {
            double lighter = Math.Min(AlphaSumOf(0), AlphaSumOf(1));
            scales = lighter == 0 ? [0, 0] : [lighter / AlphaSumOf(0), lighter / AlphaSumOf(1)];
        }

        Debug.Assert(!(scales[0] > 1 || scales[1] > 1), "Scaling keeps each α within its limits.");
        double alphaSum = (scales[0] * AlphaSumOf(0)) + (scales[1] * AlphaSumOf(1));
        if (alphaSum == 0 && !penalty.IsAnchored)
        {
            return 0;
        }

        using CorrelationRounding? rounding = CorrelationRounding.MeasureIfItMatters(
            _rows, Alpha, scales, alphaSum, penalty, statistics, _workers);
        Span<double> negative = CorrelationOf(0).Span;
        Span<double> positive = CorrelationOf(1).Span;
        double negativeScale = scales[0];
        double positiveScale = FitBias ? scales[1] : 0;
        bool isUniform = penalty.IsUniform;
        bool isCentred = penalty.Bias.IsAnchored;
        var terms = PenaltyVector.Of(penalty[0]);
        var bound = new DualBound(penalty);
        for (int j = 0; j < negative.Length; j += Vector<double>.Count)
        {
            Vector<double> u = (negativeScale * VectorKernels.LoadPadded(negative, j))
                + (positiveScale * VectorKernels.LoadPadded(positive, j));
            if (isCentred)
            {
                u -= Imbalance * VectorKernels.LoadPadded(penalty.Bias.Centre, j);
            }

            if (!isUniform)
            {
                terms = penalty.VectorAt(j);
            }

            bound.Add(rounding?.Correct(u, j) ?? u, VectorKernels.LoadPadded(model.Weights.Span, j), terms);
        }

        double value = bound.Value(_duals[0].ScaledBy(scales[0]) + _duals[1].ScaledBy(scales[1]), Imbalance);
        return value > 0 ? value : 0;
    }

    [MethodImpl(Jit.Hot)]
    private void RunLane<TLoss>(TLoss loss, int index, Buffer<double> weights, double bias, AlphaRule? rule)
        where TLoss : struct, ILoss
    {
        Lane lane = _lanes[index];
        lane.Correlations[0].Span.Clear();
        lane.Correlations[1].Span[..(FitBias ? _rows.Width : 0)].Clear();
        (int start, int end) = Workers.Part(index, _lanes.Length, _rows.Count);
        Span<Example> examples = _rows.Examples.Span[start..end];
        Span<double> alphas = Alpha.Span[start..end];
        Span<double> slacks = Slack.Span[start..end];
        double sum = 0;
        double worst = 0;
        double width = rule?.Width ?? 0;
        double negativeSum = 0;
        double positiveSum = 0;
        double negativeDual = 0;
        double positiveDual = 0;
        Span<double> ruled = [0, rule?.Negative ?? 0, rule?.Positive ?? 0];
        ScoreTally scores = default;
        CancellationToken cancellation = _workers.Cancellation;
        using RowReader reader = _rows.OpenReader();
        for (int i = 0; i < examples.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            Example example = examples[i];
            Row row = reader.Load(example.Row);
            double share = _rows.SignedShare(example);
            double score = row.Dot(weights) + bias;
            double slack = 1 - (((2 * example.Class) - 1) * score);
            scores.Add(example.SignedWeight, score);
            sum += Math.Abs(share) * loss.Value(slack);
            worst = Scalar.Max(worst, slack);
            if (rule.HasValue)
            {
                ruled[0] = loss.Slope(slack);
                alphas[i] = ruled[(Math.Abs(slack) <= width ? 1 : 0) * (1 + example.Class)];
            }

            double alpha = alphas[i];
            slacks[i] = slack;
            if (alpha > 0)
            {
                double negative = Scalar.PositivePart(-share);
                double positive = Scalar.PositivePart(share);
                double dual = loss.DualValue(alpha);
                negativeSum += negative * alpha;
                positiveSum += positive * alpha;
                negativeDual += negative * dual;
                positiveDual += positive * dual;
                row.AddTo(share * alpha, lane.Correlations[example.Class]);
            }
        }

        lane.Loss = sum;
        lane.WorstSlack = worst;
        lane.Scores = scores;
        lane.AlphaSums[0] = negativeSum;
        lane.AlphaSums[1] = positiveSum;
        lane.DualValues[0] = negativeDual;
        lane.DualValues[1] = positiveDual;
    }

    private sealed class Lane(Buffer<double>[] correlations)
    {
        public ScoreTally Scores;

        public Buffer<double>[] Correlations { get; } = correlations;

        public double[] AlphaSums { get; } = new double[2];

        public double[] DualValues { get; } = new double[2];

        public double Loss { get; set; }

        public double WorstSlack { get; set; }
    }
}
