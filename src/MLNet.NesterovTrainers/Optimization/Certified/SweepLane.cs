using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>What a sweep saw and did.</summary>
internal struct SweepTotals
{
    public int Visited;
    public int Awake;
    public int Moved;
    public long Values;

    /// <summary>Σ pᵢ(hingeᵢ − αᵢ·slackᵢ) as each row was met: the rows' part of the duality gap.</summary>
    public double Gap;

    /// <summary>The change of Σ pᵢαᵢ.</summary>
    public double Mass;

    /// <summary>The change of Σ pᵢαᵢyᵢ.</summary>
    public double Imbalance;

    /// <summary>Σ |slackᵢ| over the rows that moved.</summary>
    public double Slack;

    /// <summary>Σ αᵢ over the rows that moved.</summary>
    public double Alpha;

    public void Add(in SweepTotals other)
    {
        (Visited, Awake, Moved, Values) = (Visited + other.Visited, Awake + other.Awake, Moved + other.Moved, Values + other.Values);
        (Gap, Mass, Imbalance, Slack, Alpha) = (Gap + other.Gap, Mass + other.Mass, Imbalance + other.Imbalance, Slack + other.Slack, Alpha + other.Alpha);
    }
}

/// <summary>
/// One thread's part of a <see cref="DualSweep"/>. One of K lanes counts each of its changes K times in its own weights,
/// as if the other lanes did as it does. That makes the mean of the lanes a safe step.
/// </summary>
internal struct SweepLane(DualSweep sweep, int lanes, Buffer<double> weights, Buffer<double> z, Buffer<float> scratch)
{
    // A row's state is fetched this many visits ahead, and its values half as many.
    private const int PrefetchAhead = 12;

    public double Bias = sweep.Bias;
    public SweepTotals Totals;

    private readonly double _ownShare = 1.0 / lanes;

    /// <summary>Visits the rows at some steps of an order, and marks those that are to sleep.</summary>
    [MethodImpl(Jit.Kernel)]
    public void Visit(Span<WorkRow> rows, StrideOrder order, (int Start, int End) steps, WorkingColumns columns, CancellationToken cancellation)
    {
        (int at, int near, int far) = (order.At(steps.Start), order.At(steps.Start + (PrefetchAhead / 2)), order.At(steps.Start + PrefetchAhead));
        (double bias, double sleepBeyond, bool centres) = (Bias, sweep.SleepBeyond, columns.CentresLate);
        for (int step = steps.Start; step < steps.End; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            Cache.Prefetch(ref rows[far]);
            rows[near].Row.Prefetch();
            ref WorkRow row = ref rows[at];
            (at, near, far) = (order.After(at), order.After(near), order.After(far));
            Row x = centres ? columns.Centre(row.Row, scratch) : row.Row;
            double slack = 1 - (Math.CopySign(1, row.SignedShare) * (x.Dot(weights) + bias));
            double violation = Scalar.PositivePart(slack) - (row.Alpha * slack);
            Totals.Values += x.Count;
            row.Member = (row.Member & int.MaxValue) | ((violation <= 0 & Math.Abs(slack) > sleepBeyond ? 1 : 0) << 31);
            if (violation > 0)
            {
                bias += sweep.BiasStep * Move(ref row, x, slack, violation);
            }
        }

        Bias = bias;
    }

    /// <summary>Updates one row's α and the weights, and returns the change of pᵢαᵢyᵢ as this lane counts it.</summary>
    [MethodImpl(Jit.Inline)]
    private double Move(ref WorkRow row, Row x, double slack, double violation)
    {
        double share = Math.Abs(row.SignedShare);
        if (row.Gain == 0)
        {
            double norm = sweep.UniformStep > 0 ? sweep.UniformStep * x.SquaredNorm() : x.SquaredNorm(sweep.Steps);
            row.Gain = (float)Math.Min(1 / (share * (norm + sweep.BiasStep)), float.MaxValue);
        }

        // Clips to [0, 1] exactly, and keeps the precision of a tiny α.
        double alpha = Scalar.Min(Scalar.PositivePart(row.Alpha + (slack * (_ownShare * row.Gain))), 1);
        double step = alpha - row.Alpha;
        double change = (double)lanes * row.SignedShare * step;
        row.Alpha = alpha;
        if (sweep.Threshold > 0)
        {
            x.AddAndShrink(change, z, sweep.Threshold, sweep.Steps, weights);
        }
        else if (sweep.UniformStep > 0)
        {
            x.AddTo(change * sweep.UniformStep, weights);
        }
        else
        {
            x.AddScaledTo(change, sweep.Steps, weights);
        }

        Totals.Gap += share * violation;
        Totals.Mass += share * step;
        Totals.Imbalance += row.SignedShare * step;
        Totals.Slack += Math.Abs(slack);
        Totals.Alpha += alpha;
        Totals.Moved++;
        return change;
    }
}
