using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Restarted;

/// <summary>Estimates a subgradient of the mean loss from one batch. Threads share a large one.</summary>
internal sealed class BatchGradient<TLoss> : IDisposable
    where TLoss : struct, ILoss
{
    private const int BlocksAhead = 8;

    private readonly RowSet _rows;
    private readonly Workers _workers;
    private readonly Buffer<double> _meanSlopes;
    private readonly Lane[] _lanes;

    /// <param name="rows">The rows.</param>
    /// <param name="meanSlopes">Receives the mean slope of each row's loss over a stage: an α for the bound.</param>
    /// <param name="arena">The owner of the vectors.</param>
    /// <param name="workers">The threads.</param>
    public BatchGradient(RowSet rows, Buffer<double> meanSlopes, Arena arena, Workers workers)
    {
        _rows = rows;
        _workers = workers;
        _meanSlopes = meanSlopes;
        _lanes = new Lane[LanesFor(stepsPerPass: 1)];
        for (int lane = 0; lane < _lanes.Length; lane++)
        {
            _lanes[lane] = new Lane(rows.OpenReader(), arena.Zeros<double>(VectorBlock.Pad(rows.Width)));
        }
    }

    /// <summary>The subgradient in the weights. Whoever uses it must clear it.</summary>
    public Buffer<double> Weights => _lanes[0].Weights;

    /// <summary>The subgradient in the bias.</summary>
    public double Bias => _lanes[0].Bias;

    /// <summary>A cap on the slope of the loss, because the paper's steps need bounded subgradients.</summary>
    public double SteepestSlope { get; set; } = double.PositiveInfinity;

    public void Measure(MiniBatch batch, Buffer<double> weights, double bias)
    {
        int lanes = LanesFor(batch.StepsPerPass);
        int blocks = batch.BlockCount(_rows.Count);
        _workers.Run(lanes, lane => Sum(_lanes[lane], batch, Workers.Part(lane, lanes, blocks), weights, bias));
        foreach (Lane lane in _lanes.AsSpan(1..lanes))
        {
            VectorKernels.AddScaled(1, lane.Weights.Span, Weights.Span);
            lane.Weights.Span.Clear();
            _lanes[0].Bias += lane.Bias;
        }
    }

    public void Dispose() => Array.ForEach(_lanes, lane => lane.Reader.Dispose());

    private int LanesFor(int stepsPerPass) =>
        Lanes.For((_rows.ValueCount + ((long)PassCounter.RowOverhead * _rows.Count)) / stepsPerPass, _rows.Width);

    [MethodImpl(Jit.Hot)]
    private void Sum(Lane lane, MiniBatch batch, (int Start, int End) blocks, Buffer<double> weights, double bias)
    {
        CancellationToken cancellation = _workers.Cancellation;
        double visitShare = 1.0 / (batch.Pass + 1);
        double biasGradient = 0;
        for (int block = blocks.Start; block < blocks.End; block++)
        {
            cancellation.ThrowIfCancellationRequested();
            int index = batch.RowOf(block);
            if (index >= _rows.Count)
            {
                break;
            }

            // The last block may be short, so the look ahead stops before it.
            if (batch.StepsPerPass > 1 && block + (2 * BlocksAhead) + 1 < blocks.End)
            {
                Prefetch(batch.RowOf(block + (2 * BlocksAhead)), batch.RowOf(block + BlocksAhead));
            }

            Example example = _rows.Examples[index];
            Row row = lane.Reader.Load(example.Row);
            double slack = 1 - (((2 * example.Class) - 1) * (row.Dot(weights) + bias));
            double slope = Scalar.Min(default(TLoss).Slope(slack), SteepestSlope);
            _meanSlopes[index] += visitShare * (slope - _meanSlopes[index]);
            if (slope > 0)
            {
                double coefficient = -slope * batch.StepsPerPass * _rows.SignedShare(example);
                row.AddTo(coefficient, lane.Weights);
                biasGradient += coefficient;
            }
        }

        lane.Bias = biasGradient;
    }

    /// <summary>Asks for the state of a row that is far off, and for the values of one that is near.</summary>
    [MethodImpl(Jit.Inline)]
    private void Prefetch(int far, int near)
    {
        Cache.Prefetch(ref _rows.Examples[far]);
        Cache.Prefetch(ref _meanSlopes[near]);
        _rows.Examples[near].Row.Prefetch();
    }

    private sealed record Lane(RowReader Reader, Buffer<double> Weights)
    {
        public double Bias { get; set; }
    }
}
