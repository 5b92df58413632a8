using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization;

/// <summary>
/// The penalties of some columns, copied into a vector for each field, so that kernels can take their proximal steps.
/// </summary>
internal sealed class WorkingPenalty(Arena arena)
{
    private readonly VectorBlock _memory = new(arena);
    private Buffer<double> _l1;
    private Buffer<double> _l2;
    private Buffer<double> _anchor;
    private Buffer<double> _minimum;
    private Buffer<double> _maximum;
    private bool _hasLimits;

    public ColumnPenalty this[int slot]
    {
        [MethodImpl(Jit.Inline)]
        get => new(_l1[slot], _l2[slot], _anchor[slot], _minimum[slot], _maximum[slot]);
    }

    /// <summary>Gives each column a slot. The slots after them, up to a whole vector, are excluded.</summary>
    [MethodImpl(Jit.Hot)]
    public void Load(Regularizer penalty, ReadOnlySpan<int> columns)
    {
        _memory.Reserve(vectors: 5, columns.Length);
        _l1 = _memory.Next();
        _l2 = _memory.Next();
        _anchor = _memory.Next();
        _minimum = _memory.Next();
        _maximum = _memory.Next();
        _hasLimits = penalty.HasLimits;
        for (int slot = 0; slot < columns.Length; slot++)
        {
            ColumnPenalty column = penalty[columns[slot]];
            _l1[slot] = column.L1;
            _l2[slot] = column.L2;
            _anchor[slot] = column.Anchor;
            _minimum[slot] = column.Minimum;
            _maximum[slot] = column.Maximum;
        }
    }

    [MethodImpl(Jit.Inline)]
    public PenaltyVector VectorAt(int slot) =>
        new(
            _l1.VectorAt(slot),
            _l2.VectorAt(slot),
            _anchor.VectorAt(slot),
            _minimum.VectorAt(slot),
            _maximum.VectorAt(slot));

    /// <summary>
    /// The step 1/(curvature + L2). That of a fixed weight is zero, which keeps it where it is at no cost to the
    /// kernels.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public double Step(int slot, double curvature) =>
        _minimum[slot] == _maximum[slot] ? 0 : 1 / (curvature + _l2[slot]);

    /// <summary>Sets every weight to its proximal step from z.</summary>
    public void Minimise(Buffer<double> z, Buffer<double> steps, Buffer<double> weights)
    {
        var unlimited = new ProximalStep(_l1, steps);
        if (_hasLimits)
        {
            ColumnMaps.Apply(new WithinLimits(unlimited, _minimum, _maximum), z, weights);
        }
        else
        {
            ColumnMaps.Apply(unlimited, z, weights);
        }
    }

    /// <summary>Adds a multiple of a row to z, and sets the row's weights to their proximal steps from it.</summary>
    [MethodImpl(Jit.Inline)]
    public void AddRow(Row row, double multiple, Buffer<double> z, Buffer<double> steps, Buffer<double> weights)
    {
        var unlimited = new ProximalStep(_l1, steps);
        if (_hasLimits)
        {
            row.AddAndMap(multiple, z, new WithinLimits(unlimited, _minimum, _maximum), weights);
        }
        else
        {
            row.AddAndMap(multiple, z, unlimited, weights);
        }
    }

    /// <summary>
    /// The vector form of <see cref="ColumnPenalty.Minimiser"/>, for a z that includes
    /// <see cref="PenaltyVector.AnchorTerm"/>, and the steps that <see cref="Step"/> gives.
    /// </summary>
    private readonly struct ProximalStep(Buffer<double> l1, Buffer<double> steps) : IColumnMap
    {
        private readonly ColumnValues _l1 = new(l1);
        private readonly ColumnValues _steps = new(steps);

        [MethodImpl(Jit.Inline)]
        public T Apply<TSimd, T>(T z, nint j)
            where TSimd : ISimd<T>
            where T : unmanaged =>
            TSimd.Multiply(TSimd.SoftThreshold(z, _l1.Load<TSimd, T>(j)), _steps.Load<TSimd, T>(j));
    }

    /// <summary>Clamps that step. It stands apart so that a penalty without limits need not read any.</summary>
    private readonly struct WithinLimits(ProximalStep step, Buffer<double> minimum, Buffer<double> maximum) : IColumnMap
    {
        private readonly ColumnValues _minimum = new(minimum);
        private readonly ColumnValues _maximum = new(maximum);

        [MethodImpl(Jit.Inline)]
        public T Apply<TSimd, T>(T z, nint j)
            where TSimd : ISimd<T>
            where T : unmanaged =>
            TSimd.Clamp(step.Apply<TSimd, T>(z, j), _minimum.Load<TSimd, T>(j), _maximum.Load<TSimd, T>(j));
    }
}
