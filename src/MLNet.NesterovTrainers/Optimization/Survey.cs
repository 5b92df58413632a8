using System.Numerics;
using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization;

/// <summary>Gives a row α = 1 if it violates the margin and 0 if not, except within <paramref name="Width"/> of the margin, where its class decides.</summary>
internal readonly record struct AlphaRule(double Width, double Negative, double Positive);

/// <summary>
/// One pass over all rows that measures a model and a set of coefficients α afresh: the objective, the lower bound,
/// and each row's distance from the margin. Every figure in a report comes from here.
/// </summary>
internal sealed class Survey
{
    /// <summary>A |uⱼ| this far below the size of its terms is rounding error, and far below the precision of the features.</summary>
    public const double RoundingLevel = 1e-13;

    private readonly RowSet _rows;
    private readonly Workers _workers;
    private readonly Lane[] _lanes;

    public Survey(RowSet rows, bool fitBias, Arena arena, Workers workers)
    {
        _rows = rows;
        _workers = workers;
        FitBias = fitBias;
        Alpha = arena.Zeros<double>(rows.Count);
        Slack = arena.Zeros<float>(rows.Count);
        _lanes = new Lane[Lanes.For(rows)];
        for (int lane = 0; lane < _lanes.Length; lane++)
        {
            Buffer<double> negative = arena.Zeros<double>(rows.Width);
            _lanes[lane] = new Lane([negative, fitBias ? arena.Zeros<double>(rows.Width) : negative]);
        }
    }

    public bool FitBias { get; }

    /// <summary>αᵢ in [0, 1]. The solver sets them between passes.</summary>
    public Buffer<double> Alpha { get; }

    /// <summary>1 − yᵢ(w·xᵢ + b).</summary>
    public Buffer<float> Slack { get; }

    /// <summary>The weighted mean hinge loss.</summary>
    public double Loss => _lanes[0].Loss;

    /// <summary>The largest slack, or zero if all are negative.</summary>
    public double WorstSlack => _lanes[0].WorstSlack;

    /// <summary>Σ pᵢαᵢyᵢ if there is a bias, which needs it to be zero; otherwise zero.</summary>
    public double Imbalance => FitBias ? MassOf(1) - MassOf(0) : 0;

    /// <summary>Σ pᵢαᵢ over one class.</summary>
    public double MassOf(int label) => _lanes[0].Masses[label];

    /// <summary>Σ pᵢαᵢyᵢxᵢ over one class. Without a bias, class 0 holds the sum over both.</summary>
    public Buffer<double> PullOf(int label) => _lanes[0].Pulls[label];

    /// <summary>Measures a model, and either the α in place or the one that a rule derives from the slacks.</summary>
    public void Run(Iterate model, AlphaRule? rule = null)
    {
        _workers.Run(_lanes.Length, lane => RunLane(lane, model.Weights, model.Bias, rule));
        Lane total = _lanes[0];
        foreach (Lane lane in _lanes.AsSpan(1))
        {
            total.Loss += lane.Loss;
            total.WorstSlack = Math.Max(total.WorstSlack, lane.WorstSlack);
            VectorKernels.AddScaled(1, lane.Masses, total.Masses);
            for (int label = 0; label < (FitBias ? 2 : 1); label++)
            {
                VectorKernels.AddScaled(1, lane.Pulls[label].Span, total.Pulls[label].Span);
            }
        }
    }

    /// <summary>The lower bound of the measured α. With a bias, the heavier class is first scaled down to match the other.</summary>
    [MethodImpl(Jit.Hot)]
    public double LowerBound(Penalty penalty, ColumnProfile profile)
    {
        double lighter = Math.Min(MassOf(0), MassOf(1));
        if (FitBias && lighter == 0)
        {
            return 0;
        }

        (double negativeScale, double positiveScale) = FitBias ? (lighter / MassOf(0), lighter / MassOf(1)) : (1, 0);
        Span<double> negative = PullOf(0).Span;
        Span<double> positive = PullOf(1).Span;
        Span<double> meanSquare = profile.MeanSquare.Span;
        double mass = FitBias ? 2 * lighter : MassOf(0) + MassOf(1);
        var bound = new DualBound(penalty);
        for (int j = 0; j < negative.Length; j += Vector<double>.Count)
        {
            bound.Add(
                (negativeScale * VectorKernels.LoadPadded(negative, j)) + (positiveScale * VectorKernels.LoadPadded(positive, j)),
                RoundingLevel * mass * Vector.SquareRoot(VectorKernels.LoadPadded(meanSquare, j)));
        }

        return bound.Value(mass);
    }

    /// <summary>A rule that gives other rows an α like the measured one: the mean of each class within <paramref name="width"/> of the margin.</summary>
    [MethodImpl(Jit.Hot)]
    public AlphaRule DescribeAlpha(double width)
    {
        // Each class starts with one imagined row at α = 1/2.
        Span<double> sums = [0.5, 0.5];
        Span<double> counts = [1, 1];
        for (int i = 0; i < _rows.Count; i++)
        {
            int near = Math.Abs(Slack[i]) <= width ? 1 : 0;
            sums[_rows.Examples[i].Class] += near * Alpha[i];
            counts[_rows.Examples[i].Class] += near;
        }

        return new AlphaRule(width, sums[0] / counts[0], sums[1] / counts[1]);
    }

    [MethodImpl(Jit.Hot)]
    private void RunLane(int index, Buffer<double> weights, double bias, AlphaRule? rule)
    {
        Lane lane = _lanes[index];
        lane.Pulls[0].Span.Clear();
        lane.Pulls[1].Span.Clear();
        (int start, int end) = Workers.Part(index, _lanes.Length, _rows.Count);
        Span<Example> examples = _rows.Examples.Span[start..end];
        Span<double> alphas = Alpha.Span[start..end];
        Span<float> slacks = Slack.Span[start..end];
        (double loss, double positive, double negative, double leastSurplus) = (0, 0, 0, 0);
        ReadOnlySpan<double> ruled = [0, 1, rule?.Negative ?? 0, rule?.Positive ?? 0];
        double width = rule?.Width ?? 0;
        CancellationToken cancellation = _workers.Cancellation;
        using RowReader reader = _rows.OpenReader();
        for (int i = 0; i < examples.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            Example example = examples[i];
            Row row = reader.Load(example.Row);
            double share = _rows.SignedShare(example);
            double slack = 1 - (((2 * example.Class) - 1) * (row.Dot(weights) + bias));
            loss += Math.Abs(share) * (slack + Math.Abs(slack));
            leastSurplus = Scalar.Min(leastSurplus, -slack);
            slacks[i] = (float)slack;
            if (rule.HasValue)
            {
                int near = Math.Abs(slack) <= width ? 1 : 0;
                alphas[i] = ruled[(near * (2 + example.Class)) + ((1 - near) * (slack > 0 ? 1 : 0))];
            }

            if (alphas[i] > 0)
            {
                double coefficient = share * alphas[i];
                positive += Math.Abs(coefficient) + coefficient;
                negative += Math.Abs(coefficient) - coefficient;
                row.AddTo(coefficient, lane.Pulls[example.Class]);
            }
        }

        (lane.Loss, lane.WorstSlack, lane.Masses[0], lane.Masses[1]) = (loss / 2, -leastSurplus, negative / 2, positive / 2);
    }

    private sealed class Lane(Buffer<double>[] pulls)
    {
        public Buffer<double>[] Pulls { get; } = pulls;

        public double[] Masses { get; } = new double[2];

        public double Loss { get; set; }

        public double WorstSlack { get; set; }
    }
}
