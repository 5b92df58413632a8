using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>
/// Dual coordinate descent with shrinking (Hsieh et al. 2008) on one proximal subproblem. The weights are always the
/// penalty's proximal step from z, with the steps σ.
/// Each row takes the dual step of the loss, with qᵢ = pᵢ Σⱼ σⱼxᵢⱼ², and adds the change to z.
/// </summary>
internal abstract class DualSweep(WorkingColumns columns, Arena arena, Workers workers)
{
    // A sweep splits into lanes if each gets this many values, and enough rows for each column to stand for all the
    // rows.
    private const double LeastLaneValues = 500_000;
    private const double LeastLaneRowsPerColumn = 1000;
    private const double MostLanes = 2;

    private readonly Buffer<float> _scratch = arena.Allocate<float>(columns.LateWidth);
    private SweepTotals _totals;

    protected WorkingColumns Columns { get; } = columns;

    protected Workers Workers { get; } = workers;

    public abstract ILoss Loss { get; }

    public Buffer<double> Weights { get; set; }

    /// <summary>z. It is kept up to date only when there is a <see cref="Penalty"/>; otherwise it is w/σ.</summary>
    public Buffer<double> Z { get; set; }

    /// <summary>σ.</summary>
    public Buffer<double> Steps { get; set; }

    /// <summary>
    /// The value of every σⱼ if they are all the same, which saves a memory access for each value; otherwise zero.
    /// </summary>
    public double UniformStep { get; set; }

    /// <summary>The penalty, or null if its proximal step is linear.</summary>
    public WorkingPenalty? Penalty { get; set; }

    public double Bias { get; set; }

    public double BiasStep { get; set; }

    /// <summary>A row at a bound is shrunk when it is further than this from the margin.</summary>
    public double ShrinkBeyond { get; set; }

    /// <summary>Returns the totals of the visits since the last call.</summary>
    public SweepTotals TakeTotals()
    {
        SweepTotals totals = _totals;
        _totals = default;
        return totals;
    }

    /// <summary>
    /// Visits each row once, in random order. Moves the rows that stay active to the front, and returns how many they
    /// are.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public int Visit(Buffer<WorkRow> rows, double valuesPerRow, ref SplitMix random)
    {
        if (rows.Length == 0)
        {
            return 0;
        }

        Workers.ThrowIfCancelled();
        var order = new StrideOrder(rows.Length, ref random);
        double lanesPerRow = Math.Min(
            (valuesPerRow + PassCounter.RowOverhead) / LeastLaneValues,
            1 / (LeastLaneRowsPerColumn * (Columns.Count + 1)));
        int lanes = (int)Math.Min(MostLanes, rows.Length * lanesPerRow);
        if (lanes < 2)
        {
            var lane = new SweepLane(this, 1, Weights, Z, _scratch);
            Visit(ref lane, rows.Span, order, (0, rows.Length));
            _totals.Add(lane.Totals);
            Bias = lane.Bias;
        }
        else
        {
            VisitInLanes(rows, order, lanes);
        }

        int active = MoveActiveToFront(rows.Span);
        _totals.Visited += rows.Length;
        _totals.Active += active;
        return active;
    }

    protected abstract void Visit(
        ref SweepLane lane, Span<WorkRow> rows, StrideOrder order, (int Start, int End) steps);

    [MethodImpl(Jit.Kernel)]
    private static int MoveActiveToFront(Span<WorkRow> rows)
    {
        int active = 0;
        for (int end = rows.Length - 1; ; active++, end--)
        {
            while (active <= end && rows[active].Member >= 0)
            {
                active++;
            }

            while (active < end && rows[end].Member < 0)
            {
                end--;
            }

            if (active >= end)
            {
                return active;
            }

            (rows[active], rows[end]) = (rows[end], rows[active]);
        }
    }

    private void VisitInLanes(Buffer<WorkRow> rows, StrideOrder order, int lanes)
    {
        using var copies = new Arena();
        var ends = new (Buffer<double> Weights, Buffer<double> Z, double Bias, SweepTotals Totals)[lanes];
        Workers.Run(lanes, k =>
        {
            Buffer<double> weights = copies.Allocate<double>(Weights.Length);
            Buffer<double> z = copies.Allocate<double>(Z.Length);
            Weights.CopyTo(weights);
            Z.CopyTo(z);
            var lane = new SweepLane(this, lanes, weights, z, copies.Allocate<float>(Columns.LateWidth));
            Visit(ref lane, rows.Span, order, Workers.Part(k, lanes, rows.Length));
            ends[k] = (weights, z, lane.Bias, lane.Totals);
        });

        Buffer<double> mean = Penalty is null ? Weights : Z;
        mean.Span.Clear();
        foreach (var end in ends)
        {
            VectorKernels.AddScaled(1.0 / lanes, (Penalty is null ? end.Weights : end.Z).Span, mean.Span);
        }

        Penalty?.Minimise(Z, Steps, Weights);
        Bias = ends.Average(end => end.Bias);
        Array.ForEach(ends, end => _totals.Add(end.Totals));
    }
}

/// <summary>The sweep, compiled for one loss.</summary>
internal sealed class DualSweep<TLoss>(WorkingColumns columns, Arena arena, Workers workers)
    : DualSweep(columns, arena, workers)
    where TLoss : struct, ILoss
{
    public override ILoss Loss { get; } = default(TLoss);

    protected override void Visit(
        ref SweepLane lane, Span<WorkRow> rows, StrideOrder order, (int Start, int End) steps) =>
        lane.Visit<TLoss>(rows, order, steps, Columns, Workers.Cancellation);
}
