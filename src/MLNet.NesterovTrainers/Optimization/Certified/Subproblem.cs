using System.Numerics;
using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>
/// The problem on the working rows and columns, in centred coordinates, and Nesterov's recurrence on it. A step
/// extrapolates y = w + β(w − w_prev), then approximates the minimiser of F(w) + Σⱼ rⱼ(wⱼ − yⱼ)²/2 by sweeps of a
/// <see cref="DualSweep"/>. With u = Σ pᵢαᵢyᵢxᵢ, that minimiser is the penalty's proximal step from zⱼ = uⱼ + rⱼyⱼ,
/// with the step σⱼ = 1/(rⱼ + l2ⱼ).
/// </summary>
internal sealed class Subproblem(
    RowSet rows, ColumnStatistics statistics, WorkingSet set, DualSweep sweep, Arena arena) : IWorkingIterate
{
    private readonly VectorBlock _memory = new(arena);
    private readonly WorkingPenalty _terms = new(arena);
    private Buffer<double> _w;
    private Buffer<double> _previous;
    private Buffer<double> _next;
    private Buffer<double> _u;
    private Buffer<double> _r;
    private Buffer<double> _sigma;

    // The α-weighted mean row: balancing the classes for the bound moves u along it.
    private Buffer<double> _meanRow;

    // The rounding level of each uⱼ, for a unit sum of α.
    private Buffer<double> _noise;
    private Regularizer _penalty = null!;

    // The step that the bias would have without a penalty.
    private double _freeBiasStep;
    private double _bias;
    private double _previousBias;
    private DualSums _sums;
    private double _trace;

    public int Width => set.Columns.Count;

    public int RowCount => set.Rows.Count;

    [MethodImpl(Jit.Hot)]
    public void Load(Regularizer penalty, GapEvaluation evaluation, Iterate start)
    {
        ReserveVectors();
        _terms.Load(penalty, set.Columns.Columns);
        _penalty = penalty;
        _sums = evaluation.Sums;
        double bias = start.Bias;
        double trace = statistics.BiasStep;
        ReadOnlySpan<int> columnOf = set.Columns.Columns;
        for (int slot = 0; slot < columnOf.Length; slot++)
        {
            int j = columnOf[slot];
            double centre = statistics.Centre[j];
            _w[slot] = _previous[slot] = start.Weights[j];
            _u[slot] = evaluation.CorrelationAbout(j, centre);
            _meanRow[slot] = evaluation.BalancingMean(j, statistics) - centre;
            _noise[slot] = CorrelationRounding.Level / 32 * Math.Sqrt(statistics.UsualSquare(j));
            bias += centre * start.Weights[j];
            trace += _terms[slot].IsExcluded ? 0 : statistics.Step[j] * statistics.CentredSquare[j];
        }

        _bias = bias;
        _previousBias = bias;
        _trace = trace > 0 ? trace : 1;
    }

    public void Store(Iterate model) => set.Columns.Store(_w, _bias, model);

    /// <summary>Sets 1/rⱼ = c·n·hⱼ/Σₖhₖmₖ, which makes the mean qᵢ about c.</summary>
    [MethodImpl(Jit.Hot)]
    public void SetScale(double c)
    {
        double unit = _trace / (c * rows.Count);
        ReadOnlySpan<int> columnOf = set.Columns.Columns;
        for (int slot = 0; slot < columnOf.Length; slot++)
        {
            _r[slot] = unit / statistics.Step[columnOf[slot]];
        }

        // λ₂ caps the columns' steps. Past c = 1 the bias grows only with them, or it would take over every qᵢ.
        DeriveSteps(leastBiasFactor: Math.Min(1, 1 / c) / unit);
    }

    /// <summary>
    /// Makes the next sweeps serve only the bias and the columns whose |uⱼ| is further over its limit than
    /// a <paramref name="gap"/> allows. Such a column is typically large beside its penalty, so its uⱼ must be met to
    /// many digits.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public void Stiffen(double gap, double objective)
    {
        double unit = _trace / (Tuning.LargestScale * rows.Count);
        ReadOnlySpan<int> columnOf = set.Columns.Columns;
        for (int slot = 0; slot < columnOf.Length; slot++)
        {
            double correlation = _u[slot] - (ImbalanceToRemove * _meanRow[slot]);
            if (_terms[slot].IsOverwhelmed(correlation, _w[slot], gap / objective, gap / Width))
            {
                _r[slot] = unit / statistics.Step[columnOf[slot]];
            }
        }

        DeriveSteps(leastBiasFactor: _freeBiasStep > 0 ? _freeBiasStep / BiasUnit : 0);
    }

    /// <summary>Sets y = w + β(w − w_prev), the centre of the next sweeps.</summary>
    [MethodImpl(Jit.Hot)]
    public void Extrapolate(double beta)
    {
        for (int k = 0; k < _w.Length; k += Vector<double>.Count)
        {
            Vector<double> w = _w.VectorAt(k);
            _previous.VectorAt(k) = w + (beta * (w - _previous.VectorAt(k)));
        }

        _previousBias = _bias + (beta * (_bias - _previousBias));
    }

    /// <summary>
    /// Moves α by one sweep towards the solution of the step about y. More sweeps make the step more exact.
    /// </summary>
    public Estimate Sweep(bool allRows, double shrinkBeyond, ref SplitMix random)
    {
        Prepare();
        sweep.Weights = _next;
        sweep.Z = _u;
        sweep.Steps = _sigma;
        sweep.Penalty = _penalty.IsQuadratic ? null : _terms;
        sweep.Bias = _previousBias + (sweep.BiasStep * (_sums.Imbalance - _penalty.Bias.Slope(_previousBias)));
        sweep.ShrinkBeyond = shrinkBeyond;
        set.Rows.Sweep(allRows, sweep, ref random);
        SweepTotals totals = sweep.TakeTotals();
        _sums.Add(totals.Change, _penalty.Bias.Exists);
        return Settle(totals);
    }

    /// <summary>Takes the weights of the last sweep as the next iterate.</summary>
    public void Advance()
    {
        Buffer<double> spare = _previous;
        _previous = _w;
        _w = _next;
        _next = spare;
        _previousBias = _bias;
        _bias = sweep.Bias;
    }

    // The bound balances the classes only for a free bias.
    private double ImbalanceToRemove => _penalty.Bias.IsFree ? _sums.Imbalance : 0;

    // With more columns than rows, the bias gets two rows' share of each qᵢ, so that one sweep can settle it.
    private double BiasUnit => statistics.BiasStep > 0 ? Math.Max(statistics.BiasStep, 2 * _trace / rows.Count) : 0;

    /// <summary>Sets σ from r, and a step for the bias that is in proportion to the columns'.</summary>
    [MethodImpl(Jit.Hot)]
    private void DeriveSteps(double leastBiasFactor)
    {
        double reached = 0;
        ReadOnlySpan<int> columnOf = set.Columns.Columns;
        for (int slot = 0; slot < columnOf.Length; slot++)
        {
            _sigma[slot] = _terms.Step(slot, _r[slot]);
            reached += _sigma[slot] * statistics.CentredSquare[columnOf[slot]];
        }

        _freeBiasStep = BiasUnit * Math.Max(reached / _trace, leastBiasFactor);
        sweep.BiasStep = _penalty.Bias.Damp(_freeBiasStep);
        sweep.UniformStep = 0;
        set.Rows.ForgetCurvatures();
    }

    /// <summary>Overwrites u with z, and derives the weights from it.</summary>
    [MethodImpl(Jit.Hot)]
    private void Prepare()
    {
        for (int k = 0; k < _u.Length; k += Vector<double>.Count)
        {
            _u.VectorAt(k) += (_previous.VectorAt(k) * _r.VectorAt(k)) + _terms.VectorAt(k).AnchorTerm;
        }

        _terms.Minimise(_u, _sigma, _next);
    }

    /// <summary>Turns z back into u, and sums what the estimate needs.</summary>
    [MethodImpl(Jit.Hot)]
    private Estimate Settle(SweepTotals totals)
    {
        Vector<double> moved = default;
        Vector<double> size = default;
        Vector<double> residuals = default;
        bool sweepKeptZ = !_penalty.IsQuadratic;
        var gap = new GapEstimate(sweep.Loss, _penalty, _sums);
        for (int k = 0; k < _next.Length; k += Vector<double>.Count)
        {
            PenaltyVector terms = _terms.VectorAt(k);
            Vector<double> w = _next.VectorAt(k);
            Vector<double> y = _previous.VectorAt(k);
            Vector<double> r = _r.VectorAt(k);
            Vector<double> residual = (w - y) * r;
            Vector<double> u = sweepKeptZ
                ? _u.VectorAt(k) - (y * r) - terms.AnchorTerm
                : residual + terms.RidgeSlope(w);
            _u.VectorAt(k) = u;
            moved += residual * (w - y);
            size += w * w * r;
            residuals += residual * residual / (terms.L2 + new Vector<double>(1e-300));
            gap.Add(u, w, terms, _meanRow.VectorAt(k), _noise.VectorAt(k));
        }

        // Each column's residual is weighed against the size of the weights in the metric of the steps, or against λ₂
        // if that is less.
        double columnGap = Math.Min(Math.Sqrt(Vector.Sum(moved) * Vector.Sum(size)), Vector.Sum(residuals) / 2);
        BiasPenalty bias = _penalty.Bias;
        double biasResidual = _sums.Imbalance - bias.Slope(sweep.Bias);
        double biasGap = bias.IsAnchored
            ? biasResidual * biasResidual / (2 * bias.Stiffness)
            : Math.Abs(biasResidual) * (1 + Math.Abs(sweep.Bias));
        return new Estimate(
            totals,
            Objective: gap.Lagrangian(sweep.Bias) + totals.Gap,
            LowerBound: gap.LowerBound,
            ColumnGap: columnGap + biasGap,
            ProximalTerm: (Vector.Sum(moved) + (_freeBiasStep * biasResidual * biasResidual)) / 2);
    }

    private void ReserveVectors()
    {
        _memory.Reserve(vectors: 8, Width);
        _w = _memory.Next();
        _previous = _memory.Next();
        _next = _memory.Next();
        _u = _memory.Next();
        _r = _memory.Next();
        _sigma = _memory.Next();
        _meanRow = _memory.Next();
        _noise = _memory.Next();
    }
}
