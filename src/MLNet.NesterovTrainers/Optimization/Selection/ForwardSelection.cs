using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Selection;

/// <summary>
/// Chooses k columns for a linear classifier by what each adds to those already chosen, and then improves the set by
/// swaps. It judges sets by ridge logistic regression on standardised columns, whatever loss the final fit has. Each
/// round is one step of Newton's method, in which the quadratic model of the loss also tells the gain of every addition
/// and swap within a pool of columns.
/// </summary>
internal sealed class ForwardSelection : IDisposable
{
    // A round adds one column, and one more for this many in the set: by then, an addition hardly changes the quadratic
    // model.
    private const int ColumnsPerAddition = 8;

    // Only the latest columns are refitted and may be swapped, which keeps a round's matrix small.
    private const int MostMovable = 256;
    private const int LeastCandidates = 96;
    private const int MostSwapRounds = 4;
    private const int MostHalvings = 20;

    // In nats of the summed loss. A smaller gain of an addition is rounding, and of a swap is noise.
    private const double LeastAdditionGain = 1e-6;
    private const double LeastSwapGain = 1;

    private readonly Arena _arena = new();
    private readonly RowSet _rows;
    private readonly LogisticModel _model;
    private readonly PoolCurvature _pool;
    private readonly Buffer<float> _priority;

    // Columns that are no candidates: those in the set, copies of them, and those that are excluded.
    private readonly Buffer<bool> _closed;
    private readonly int[] _alwaysIn;
    private readonly List<int> _fixed = [];
    private List<int> _movable = [];

    /// <param name="family">The rows, and the columns that may be chosen.</param>
    /// <param name="observations">The number of rows that the summed loss stands for.</param>
    /// <param name="workers">The threads.</param>
    public ForwardSelection(ObjectiveFamily family, double observations, Workers workers)
    {
        RowSet rows = family.Rows;
        ColumnStatistics statistics = family.Statistics;
        _rows = rows;
        _model = new LogisticModel(family, observations, _arena, workers);
        _pool = new PoolCurvature(rows, statistics, _model, _arena, workers);
        _priority = _arena.Allocate<float>(rows.Width);
        _closed = _arena.Zeros<bool>(rows.Width);
        PenaltyShape shape = family.Shape;
        _alwaysIn = shape.AlwaysIn;
        for (int j = 0; j < rows.Width; j++)
        {
            _closed[j] = shape[j].IsExcluded || shape[j].IsAlwaysIn;
        }

        // A constant column that is always in takes its place in the budget, and has nothing to fit.
        _fixed.AddRange(_alwaysIn.Where(j => _model.DeviationOf(j) == 0));
        _movable.AddRange(_alwaysIn.Except(_fixed));
    }

    private int Count => _fixed.Count + _movable.Count;

    /// <summary>Returns at most <paramref name="budget"/> columns; fewer if no other adds anything.</summary>
    /// <param name="budget">k.</param>
    /// <param name="onRound">Told the size of the set and its mean smooth loss after each round.</param>
    public int[] Choose(int budget, Action<int, double> onRound)
    {
        _model.Evaluate();
        if (_movable.Count > 0 && Count < budget)
        {
            // The others are judged by what they add to the columns that are always in.
            Grow(wanted: 0);
        }

        for (bool more = true; more && Count < budget; onRound(Count, _model.MeanObjective))
        {
            more = Grow(Math.Min(budget - Count, Math.Min(1 + (Count / ColumnsPerAddition), MostMovable / 2)));
        }

        for (int round = 0; round < MostSwapRounds && Count > 0 && Swap(); round++)
        {
            onRound(Count, _model.MeanObjective);
        }

        return [.. _fixed, .. _movable];
    }

    public void Dispose() => _arena.Dispose();

    /// <summary>Returns false once the candidates have run out.</summary>
    private bool Grow(int wanted)
    {
        int retired = Math.Max(0, _movable.Count + wanted - MostMovable);
        _fixed.AddRange(_movable.Take(retired));
        _movable.RemoveRange(0, retired);

        QuadraticModel quadratic = MeasurePool(candidates: 2 * wanted);
        int added = 0;
        while (added < wanted && quadratic.TryAddBest(LeastAdditionGain))
        {
            added++;
        }

        double before = _model.MeanObjective;
        _model.MoveTo(_pool.Columns, quadratic.Minimiser());
        for (int halvings = 0; _model.MeanObjective > before && halvings < MostHalvings; halvings++)
        {
            _model.GoBack(share: 0.5);
        }

        return Adopt(quadratic) | added > 0;
    }

    /// <summary>Returns whether the set became better.</summary>
    private bool Swap()
    {
        QuadraticModel quadratic = MeasurePool(candidates: 0);
        int swaps = 0;
        while (swaps <= _movable.Count / ColumnsPerAddition
            && quadratic.TrySwapBest(LeastSwapGain, mayLeave: slot => !_alwaysIn.Contains(_pool.Columns[slot])))
        {
            swaps++;
        }

        double before = _model.MeanObjective;
        if (swaps > 0)
        {
            _model.MoveTo(_pool.Columns, quadratic.Minimiser());
        }

        bool better = _model.MeanObjective < before;
        if (better)
        {
            Adopt(quadratic);
        }

        return better;
    }

    /// <summary>Takes over the set of a quadratic model. Returns whether that found new copies.</summary>
    private bool Adopt(QuadraticModel quadratic)
    {
        _movable.ForEach(j => _closed[j] = false);
        _movable = [.. quadratic.Chosen.Select(slot => _pool.Columns[slot])];
        _movable.ForEach(j => _closed[j] = true);
        quadratic.Copies.ForEach(slot => _closed[_pool.Columns[slot]] = true);
        return quadratic.Copies.Count > 0;
    }

    /// <summary>
    /// The pool is the movable columns, and the open ones that promise most: more of them where that is cheap beside a
    /// pass.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private QuadraticModel MeasurePool(int candidates)
    {
        candidates = Math.Max(Math.Max(candidates, LeastCandidates), (int)(2 * Math.Sqrt(_rows.ValuesPerRow)));
        var best = new PriorityQueue<int, (float Promise, int Earliness)>();
        float least = 0;
        for (int j = 0; j < _rows.Width; j++)
        {
            float promise = _closed[j] ? -1 : (float)_model.Promise(j);
            if (promise >= least && (best.Count < candidates || promise > least))
            {
                best.Enqueue(j, (promise, -j));
                if (best.Count > candidates && best.TryDequeue(out _, out (float Promise, int) dropped))
                {
                    least = dropped.Promise;
                }
            }
        }

        _priority.Span.Clear();
        foreach (int j in best.UnorderedItems.Select(item => item.Element).Concat(_movable))
        {
            _priority[j] = 1;
        }

        QuadraticModel quadratic = _pool.Measure(_priority.Span);
        _movable.ForEach(j => quadratic.Add(_pool.Columns.BinarySearch(j)));
        return quadratic;
    }
}
