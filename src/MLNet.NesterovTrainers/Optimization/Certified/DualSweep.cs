using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;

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
}

/// <summary>
/// Dual coordinate ascent on one proximal subproblem. The weights are always wⱼ = σⱼ·soft(zⱼ, λ₁), and the bias
/// likewise without the threshold. Each row moves its αᵢ by slackᵢ/qᵢ within [0, 1], with qᵢ = pᵢ Σⱼ σⱼxᵢⱼ², and adds the change to z.
/// </summary>
internal sealed class DualSweep(WorkingColumns columns, CancellationToken cancellation)
{
    // A row's state is fetched this many visits ahead, and its values half as many.
    private const int PrefetchAhead = 12;

    private SweepTotals _totals;

    public Buffer<double> Weights { get; set; }

    /// <summary>z. It is kept up to date only when <see cref="Threshold"/> is positive; otherwise it is w/σ.</summary>
    public Buffer<double> Z { get; set; }

    /// <summary>σ.</summary>
    public Buffer<double> Steps { get; set; }

    /// <summary>The value of every σⱼ if they are all the same, which saves a memory access for each value; otherwise zero.</summary>
    public double UniformStep { get; set; }

    public double Threshold { get; set; }

    public double Bias { get; set; }

    public double BiasStep { get; set; }

    /// <summary>A row at a bound goes to sleep when it is further than this on the right side of the margin.</summary>
    public double SleepBeyond { get; set; }

    /// <summary>Returns the totals of the visits since the last call.</summary>
    public SweepTotals TakeTotals()
    {
        (SweepTotals totals, _totals) = (_totals, default);
        return totals;
    }

    /// <summary>Visits each row once, in random order. Moves the rows that stay awake to the front, and returns how many they are.</summary>
    [MethodImpl(Jit.Hot)]
    public int Visit(Span<WorkRow> rows, ref SplitMix random)
    {
        if (rows.IsEmpty)
        {
            return 0;
        }

        var order = new StrideOrder(rows.Length, ref random);
        (int at, int near, int far) = (order.At(0), order.At(PrefetchAhead / 2), order.At(PrefetchAhead));
        (Buffer<double> weights, double bias, double sleepBeyond, bool centres) = (Weights, Bias, SleepBeyond, columns.CentresLate);
        for (int visit = 0; visit < rows.Length; visit++)
        {
            cancellation.ThrowIfCancellationRequested();
            Cache.Prefetch(ref rows[far]);
            rows[near].Row.Prefetch();
            ref WorkRow row = ref rows[at];
            (at, near, far) = (order.After(at), order.After(near), order.After(far));
            Row x = centres ? columns.Centre(row.Row) : row.Row;
            double slack = 1 - (Math.CopySign(1, row.SignedShare) * (x.Dot(weights) + bias));
            double violation = Scalar.PositivePart(slack) - (row.Alpha * slack);
            _totals.Values += row.Row.Count;
            row.Member = (row.Member & int.MaxValue) | ((violation <= 0 & Math.Abs(slack) > sleepBeyond ? 1 : 0) << 31);
            if (violation > 0)
            {
                bias += BiasStep * Move(ref row, x, slack, violation);
            }
        }

        Bias = bias;
        int awake = MoveAwakeToFront(rows);
        _totals.Visited += rows.Length;
        _totals.Awake += awake;
        return awake;
    }

    [MethodImpl(Jit.Hot)]
    private static int MoveAwakeToFront(Span<WorkRow> rows)
    {
        int awake = 0;
        for (int end = rows.Length - 1; ; awake++, end--)
        {
            while (awake <= end && rows[awake].Member >= 0)
            {
                awake++;
            }

            while (awake < end && rows[end].Member < 0)
            {
                end--;
            }

            if (awake >= end)
            {
                return awake;
            }

            (rows[awake], rows[end]) = (rows[end], rows[awake]);
        }
    }

    /// <summary>Updates one row's α and the weights, and returns the change of pᵢαᵢyᵢ.</summary>
    [MethodImpl(Jit.Inline)]
    private double Move(ref WorkRow row, Row x, double slack, double violation)
    {
        double share = Math.Abs(row.SignedShare);
        if (row.Gain == 0)
        {
            double norm = UniformStep > 0 ? UniformStep * x.SquaredNorm() : x.SquaredNorm(Steps);
            row.Gain = (float)Math.Min(1 / (share * (norm + BiasStep)), float.MaxValue);
        }

        // Clips to [0, 1] exactly, and keeps the precision of a tiny α.
        double alpha = Scalar.PositivePart(row.Alpha + (slack * row.Gain));
        alpha = Scalar.Min(alpha, 1);
        double step = alpha - row.Alpha;
        double change = row.SignedShare * step;
        row.Alpha = alpha;
        if (Threshold > 0)
        {
            x.AddAndShrink(change, Z, Threshold, Steps, Weights);
        }
        else if (UniformStep > 0)
        {
            x.AddTo(change * UniformStep, Weights);
        }
        else
        {
            x.AddScaledTo(change, Steps, Weights);
        }

        _totals.Gap += share * violation;
        _totals.Mass += share * step;
        _totals.Imbalance += change;
        _totals.Slack += Math.Abs(slack);
        _totals.Alpha += alpha;
        _totals.Moved++;
        return change;
    }
}
