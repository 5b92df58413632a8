using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Stochastic;

/// <summary>
/// The steps (18) and (19). On wide data the coordinates that are moving or away from zero are packed into slots,
/// so that the vectorised step skips those at rest.
/// </summary>
internal sealed class ProximalWeights : IStochasticWeights
{
    // Up to this many columns for each value of a row, stepping them all costs less than looking up slots.
    private const int UnpackedColumnsPerValue = 16;
    private const int StepsBetweenSweeps = 64;

    private readonly Buffer<double> _w;
    private readonly Buffer<double> _v;
    private readonly Buffer<double> _g;
    private readonly Buffer<int> _slotOf;
    private readonly Buffer<int> _columnOf;
    private readonly Penalty _l1;
    private readonly double _l2;
    private readonly ColumnPenalty[]? _columns;
    private readonly bool _packs;
    private StepSequence _convexSteps;
    private int _steps;

    /// <param name="width">The number of columns.</param>
    /// <param name="valuesPerRow">The mean length of a row.</param>
    /// <param name="penalty">The strengths.</param>
    /// <param name="columns">The penalty of each column, if rules make them differ or limit them.</param>
    /// <param name="convexSteps">The steps of (18), for a column that a penalty factor leaves less convex than λ₂.</param>
    /// <param name="arena">The owner of the vectors.</param>
    public ProximalWeights(int width, double valuesPerRow, Penalty penalty, ColumnPenalty[]? columns, StepSequence convexSteps, Arena arena)
    {
        _convexSteps = convexSteps;
        _columns = columns;
        _packs = width > UnpackedColumnsPerValue * valuesPerRow;
        _l1 = Penalty.L1(penalty.L1Regularization);
        _l2 = penalty.L2Regularization;

        // Slot 0 stays zero, and stands for every coordinate at rest.
        int length = (width + 16) & ~7;
        _w = arena.Zeros<double>(length);
        _v = arena.Zeros<double>(length);
        _g = arena.Zeros<double>(length);
        _slotOf = arena.Zeros<int>(_packs ? width : 0);
        _columnOf = arena.Zeros<int>(_packs ? length : 0);
        SlotCount = _packs ? 1 : width;
    }

    /// <summary>The number of coordinates that a step works on.</summary>
    public int SlotCount { get; private set; }

    public void Load(Buffer<double> weights)
    {
        for (int j = 0; j < weights.Length; j++)
        {
            if (weights[j] != 0)
            {
                _w[_packs ? Activate(j) : j] = weights[j];
            }
        }
    }

    [MethodImpl(Jit.Hot)]
    public double Score(Row row, in NesterovStep step)
    {
        if (!_packs)
        {
            return step.Extrapolate(row.Dot(_w), row.Dot(_v));
        }

        double w = 0;
        double v = 0;
        ReadOnlySpan<float> values = row.Values;
        for (int k = 0; k < values.Length; k++)
        {
            int slot = _slotOf[row.IsDense ? k : row.Indices[k]];
            w += values[k] * _w[slot];
            v += values[k] * _v[slot];
        }

        return step.Extrapolate(w, v);
    }

    public void Begin(in NesterovStep step)
    {
    }

    [MethodImpl(Jit.Hot)]
    public void Push(Row row, double coefficient, bool justScored, in NesterovStep step)
    {
        if (!_packs)
        {
            row.AddTo(coefficient, _g);
            return;
        }

        ReadOnlySpan<float> values = row.Values;
        for (int k = 0; k < values.Length; k++)
        {
            _g[Activate(row.IsDense ? k : row.Indices[k])] += coefficient * values[k];
        }
    }

    [MethodImpl(Jit.Hot)]
    public void End(in NesterovStep step)
    {
        if (_columns is null)
        {
            // The zeros past the last slot stay zeros, and spare the kernel a scalar tail.
            step.Advance(_w.Span[..((SlotCount + 7) & ~7)], _v.Span, _g.Span, _l2, _l1);
        }
        else
        {
            AdvanceEach(step, _columns);
        }

        if (_packs && ++_steps % StepsBetweenSweeps == 0)
        {
            DropIdle();
        }
    }

    public void Store(Buffer<double> weights)
    {
        for (int j = 0; j < weights.Length; j++)
        {
            weights[j] = _w[_packs ? _slotOf[j] : j];
        }
    }

    /// <summary>The step with each column's own proximal map, which ends with the projection on its limits.</summary>
    [MethodImpl(Jit.Hot)]
    private void AdvanceEach(in NesterovStep scheduled, ColumnPenalty[] columns)
    {
        NesterovStep convex = _convexSteps.Next();
        for (int slot = _packs ? 1 : 0; slot < SlotCount; slot++)
        {
            // The schedule suits a ridge of λ₂ in the subgradient. Any more would be unstable there, and goes into the proximal map.
            ColumnPenalty column = columns[_packs ? _columnOf[slot] : slot];
            bool isStronglyConvex = column.L2 >= 0.99 * _l2;
            NesterovStep step = isStronglyConvex ? scheduled : convex;
            double ridge = isStronglyConvex ? Scalar.Min(column.L2, _l2) : 0;
            double curvature = 1 / step.Rate;
            double target = _w[slot] + step.Motion(ridge).Velocity(_w[slot], _v[slot], _g[slot]);
            double next = (column with { L2 = column.L2 - ridge }).Minimiser(curvature * target, curvature);
            _v[slot] = next - _w[slot];
            _w[slot] = next;
            _g[slot] = 0;
        }
    }

    [MethodImpl(Jit.Inline)]
    private int Activate(int column)
    {
        if (_slotOf[column] == 0)
        {
            _columnOf[SlotCount] = column;
            _slotOf[column] = SlotCount++;
        }

        return _slotOf[column];
    }

    [MethodImpl(Jit.Hot)]
    private void DropIdle()
    {
        for (int slot = SlotCount - 1; slot > 0; slot--)
        {
            if (_w[slot] == 0 && _v[slot] == 0)
            {
                int last = --SlotCount;
                _slotOf[_columnOf[last]] = slot;
                _slotOf[_columnOf[slot]] = 0;
                _columnOf[slot] = _columnOf[last];
                _w[slot] = _w[last];
                _v[slot] = _v[last];
                _w[last] = 0;
                _v[last] = 0;
            }
        }
    }
}
