using System.Numerics;
using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Blocks;

/// <summary>How the weights of a block follow the correlations u.</summary>
internal interface IBlockWeights
{
    /// <summary>w·x, and the most that it rises when x is added to u.</summary>
    Vector<float> Score(Row row, out Vector<float> rise);

    /// <summary>Adds a multiple of a row to u.</summary>
    void Add(Row row, Vector<float> multiple);
}

/// <summary>What a sweep of a block saw and did. It only steers the solver, and is never reported.</summary>
internal struct BlockSweepTotals
{
    /// <summary>The rows' part of the duality gap, as each row was met.</summary>
    public Vector<float> Gap;

    /// <summary>Σ pᵢαᵢ after the sweep.</summary>
    public Vector<float> Alpha;

    /// <summary>Σ pᵢφ(αᵢ) after the sweep.</summary>
    public Vector<float> Dual;

    /// <summary>Σ pᵢαᵢyᵢ after the sweep.</summary>
    public Vector<float> Imbalance;

    /// <summary>What the sweep added to u·w/2, if w is linear in u.</summary>
    public Vector<float> Growth;

    /// <summary>Takes in the change of one row's α.</summary>
    [MethodImpl(Jit.Inline)]
    public void AddMove<TLoss>(TLoss loss, Vector<float> signedShare, Vector<float> before, Vector<float> after)
        where TLoss : struct, ILoss
    {
        Vector<float> share = Vector.Abs(signedShare);
        Alpha += share * (after - before);
        Dual += share * (loss.DualValue(after) - loss.DualValue(before));
        Imbalance += signedShare * (after - before);
    }
}

/// <summary>
/// Dual coordinate descent on all problems of a block at once: one read of a row moves its α in each of them.
/// </summary>
internal sealed class BlockSweep<TLoss>(ProblemBlock block, int seed, Arena arena, CancellationToken cancellation)
    where TLoss : struct, ILoss
{
    // A row's place in memory is fetched this many visits ahead, and its values half as many.
    private const int PrefetchAhead = 12;

    // A row that is at a bound in every problem sits out one sweep for each such distance from the margin.
    private const double DistancePerRest = 0.1;
    private const int MostRests = 8;

    // The sweeps that each row is still to sit out.
    private readonly Buffer<byte> _rests = arena.Zeros<byte>(block.Rows.Count);
    private SplitMix _random = new(seed);
    private BlockSweepTotals _totals;

    /// <summary>Takes the sums from the block's α as it is now, and lets the next sweep visit every row.</summary>
    [MethodImpl(Jit.Hot)]
    public void Restart()
    {
        _rests.Span.Clear();
        _totals = default;
        for (int i = 0; i < _rests.Length; i++)
        {
            _totals.AddMove(default(TLoss), block.SignedShares[i], before: default, block.Alpha[i]);
        }
    }

    /// <summary>Visits the rows in a random order, and moves the α, the weights and the bias of the block.</summary>
    /// <param name="rows">The block's rows, in the columns of the weights.</param>
    /// <param name="weights">The weights.</param>
    /// <param name="biasStep">How far the bias moves for each unit of Σ pᵢαᵢyᵢ.</param>
    /// <param name="moving">Marks the problems that are to move. The others stay as they are.</param>
    [MethodImpl(Jit.Kernel)]
    public BlockSweepTotals Run<TWeights>(
        Buffer<Example> rows, TWeights weights, Vector<float> biasStep, Vector<int> moving)
        where TWeights : struct, IBlockWeights
    {
        TLoss loss = default;

        // The bias takes a proximal step about its last value, as in the method of multipliers.
        Vector<float> bias = block.Bias + (biasStep * _totals.Imbalance);
        BlockSweepTotals totals = _totals with { Gap = default, Growth = default };
        var order = new StrideOrder(rows.Length, ref _random);
        int next = order.At(0);
        int near = order.At(PrefetchAhead / 2);
        int far = order.At(PrefetchAhead);
        using RowReader reader = block.Rows.OpenReader();
        for (int step = 0; step < rows.Length; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            Cache.Prefetch(ref rows[far]);
            Prefetch(rows, near);
            int i = next;
            next = order.After(next);
            near = order.After(near);
            far = order.After(far);
            if (_rests[i] > 0)
            {
                _rests[i]--;
                continue;
            }

            Row row = reader.Load(rows[i].Row);
            Vector<float> product = weights.Score(row, out Vector<float> rise);
            Vector<float> signedShare = block.SignedShares[i] & Vector.AsVectorSingle(moving);
            Vector<float> share = Vector.Abs(signedShare);

            // The sign bit of the share is the label's, so this multiplies the score by yᵢ.
            Vector<float> signBit = signedShare ^ share;
            Vector<float> slack = Vector<float>.One - ((product + bias) ^ signBit);
            Vector<float> before = block.Alpha[i];
            Vector<int> hasRow = Vector.GreaterThan(share, Vector<float>.Zero);
            if (Vector.AndNot(hasRow, loss.IsAtBound(before, slack)) == Vector<int>.Zero)
            {
                _rests[i] = RestsAt(slack, hasRow);
                continue;
            }

            Vector<float> stepped = loss.DualStep(before, slack, share * (rise + biasStep));
            Vector<float> after = Vector.ConditionalSelect(hasRow, stepped, before);
            Vector<float> change = signedShare * (after - before);
            block.Alpha[i] = after;
            weights.Add(row, change);
            bias += biasStep * change;
            totals.Gap += share * (loss.Value(slack) - (before * slack) + (before - loss.DualValue(before)));
            totals.Growth += change * (product + (0.5f * change * rise));
            totals.AddMove(loss, signedShare, before, after);
        }

        block.Bias = Vector.ConditionalSelect(moving, bias, block.Bias);
        _totals = totals with { Imbalance = block.HasBias ? totals.Imbalance : default };
        return _totals;
    }

    [MethodImpl(Jit.Inline)]
    private static byte RestsAt(Vector<float> slack, Vector<int> hasRow)
    {
        Vector<float> distances = Vector.ConditionalSelect(hasRow, Vector.Abs(slack), new(float.MaxValue));
        double least = MostRests * DistancePerRest;
        for (int place = 0; place < ProblemBlock.Size; place++)
        {
            least = Scalar.Min(least, distances[place]);
        }

        return (byte)(least * (1 / DistancePerRest));
    }

    [MethodImpl(Jit.Inline)]
    private void Prefetch(Buffer<Example> rows, int i)
    {
        if (_rests[i] == 0)
        {
            Cache.Prefetch(ref block.SignedShares[i]);
            Cache.Prefetch(ref block.Alpha[i]);
            rows[i].Row.Prefetch();
        }
    }
}
