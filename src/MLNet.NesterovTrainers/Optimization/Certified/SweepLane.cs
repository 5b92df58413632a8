using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>What a sweep saw and did.</summary>
internal struct SweepTotals
{
    public int Visited;
    public int Active;
    public int Moved;

    /// <summary>The rows' part of the duality gap, as each row was met.</summary>
    public double Gap;

    /// <summary>What the moves of α have added to its sums.</summary>
    public DualSums Change;

    /// <summary>Σ |sᵢ| over the rows that moved.</summary>
    public double Slack;

    /// <summary>Σ αᵢ over the rows that moved.</summary>
    public double Alpha;

    public void Add(in SweepTotals other)
    {
        Visited += other.Visited;
        Active += other.Active;
        Moved += other.Moved;
        Slack += other.Slack;
        Alpha += other.Alpha;
        Gap += other.Gap;
        Change.Add(other.Change);
    }
}

/// <summary>
/// One thread's part of a <see cref="DualSweep"/>. One of K lanes counts each of its changes K times in its own
/// weights, as if the other lanes did as it does. That makes the mean of the lanes a safe step.
/// </summary>
internal struct SweepLane(DualSweep sweep, int lanes, Buffer<double> weights, Buffer<double> z, Buffer<float> scratch)
{
    // A row's state is fetched this many visits ahead, and its values half as many.
    private const int PrefetchAhead = 12;

    public double Bias = sweep.Bias;
    public SweepTotals Totals;

    /// <summary>Visits the rows at some steps of an order, and marks those that are to be shrunk.</summary>
    [MethodImpl(Jit.Kernel)]
    public void Visit<TLoss>(
        Span<WorkRow> rows,
        StrideOrder order,
        (int Start, int End) steps,
        WorkingColumns columns,
        CancellationToken cancellation)
        where TLoss : struct, ILoss
    {
        int at = order.At(steps.Start);
        int near = order.At(steps.Start + (PrefetchAhead / 2));
        int far = order.At(steps.Start + PrefetchAhead);
        double bias = Bias;
        double shrinkBeyond = sweep.ShrinkBeyond;
        bool centres = columns.CentresLate;
        for (int step = steps.Start; step < steps.End; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            Cache.Prefetch(ref rows[far]);
            rows[near].Row.Prefetch();
            ref WorkRow row = ref rows[at];
            at = order.After(at);
            near = order.After(near);
            far = order.After(far);
            Row x = centres ? columns.Centre(row.Row, scratch) : row.Row;
            double slack = 1 - (Math.CopySign(1, row.SignedShare) * (x.Dot(weights) + bias));
            bool atBound = default(TLoss).IsAtBound(row.Alpha, slack);
            row.Member = (row.Member & int.MaxValue) | ((atBound & Math.Abs(slack) > shrinkBeyond ? 1 : 0) << 31);
            if (!atBound)
            {
                bias += sweep.BiasStep * Move(default(TLoss), ref row, x, slack);
            }
        }

        Bias = bias;
    }

    /// <summary>Updates one row's α and the weights, and returns the change of pᵢαᵢyᵢ as this lane counts it.</summary>
    [MethodImpl(Jit.Inline)]
    private double Move<TLoss>(TLoss loss, ref WorkRow row, Row x, double slack)
        where TLoss : struct, ILoss
    {
        double share = Math.Abs(row.SignedShare);
        if (!row.Q.IsKnown)
        {
            double squaredNorm =
                sweep.UniformStep > 0 ? sweep.UniformStep * x.SquaredNorm() : x.SquaredNorm(sweep.Steps);
            row.Q = new Curvature(share * (sweep.BiasStep + squaredNorm));
        }

        double before = row.Alpha;
        double alpha = row.Alpha = loss.DualStep(before, slack, lanes * row.Q.Value);
        double change = (double)lanes * row.SignedShare * (alpha - before);
        if (sweep.Penalty is { } penalty)
        {
            penalty.AddRow(x, change, z, sweep.Steps, weights);
        }
        else if (sweep.UniformStep > 0)
        {
            x.AddTo(change * sweep.UniformStep, weights);
        }
        else
        {
            x.AddScaledTo(change, sweep.Steps, weights);
        }

        Totals.Gap += share * loss.Gap(before, slack);
        Totals.Change.AddMove(loss, row.SignedShare, before, alpha);
        Totals.Slack += Math.Abs(slack);
        Totals.Alpha += alpha;
        Totals.Moved++;
        return change;
    }
}
