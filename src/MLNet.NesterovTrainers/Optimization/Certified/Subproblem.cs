using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>What a step suggests about the state of a round. These steer the solver; only a <see cref="GapEvaluation"/> is reported.</summary>
/// <param name="Rows">The totals of the step's sweep.</param>
/// <param name="Objective">The objective of the weights, if the rows left out are on the side of the margin that their α says.</param>
/// <param name="LowerBound">The bound that a gap evaluation would find, if the columns left out are within λ₁.</param>
/// <param name="ColumnGap">The columns' part of the distance from the optimum, in a measure that does not depend on their units.</param>
/// <param name="ProximalTerm">The proximal term of the step, Σⱼ rⱼ(wⱼ − yⱼ)²/2, with the bias.</param>
internal readonly record struct Estimate(SweepTotals Rows, double Objective, double LowerBound, double ColumnGap, double ProximalTerm = 0)
{
    public double BoundGap => Objective - LowerBound;

    /// <summary>The columns' part by its own measure, or by what the bound leaves for it if that is less.</summary>
    public double LeastColumnGap => Math.Min(ColumnGap, Math.Max(BoundGap - Rows.Gap, 0));
}

/// <summary>
/// The problem on the working rows and columns, in centred coordinates, and Nesterov's recurrence on it. A step extrapolates
/// y = w + β(w − w_prev), then approximates the minimiser of F(w) + Σⱼ rⱼ(wⱼ − yⱼ)²/2 by sweeps of a <see cref="DualSweep"/>.
/// With u = Σ pᵢαᵢyᵢxᵢ, that minimiser is wⱼ = σⱼ·soft(zⱼ, l1ⱼ), where zⱼ = uⱼ + rⱼyⱼ + l2ⱼaⱼ and σⱼ = 1/(rⱼ + l2ⱼ).
/// </summary>
internal sealed class Subproblem(RowSet rows, ColumnStatistics statistics, WorkingSet set, DualSweep sweep, Arena arena) : IWorkingIterate
{
    private const int VectorCount = 11;

    private Buffer<double> _memory;
    private Buffer<double> _w;
    private Buffer<double> _previous;
    private Buffer<double> _next;
    private Buffer<double> _u;
    private Buffer<double> _r;
    private Buffer<double> _sigma;
    private Buffer<double> _l1;
    private Buffer<double> _l2;
    private Buffer<double> _anchor;

    // The α-weighted mean row: balancing the classes for the bound moves u along it.
    private Buffer<double> _meanRow;

    // The rounding level of each uⱼ, for a unit sum of α.
    private Buffer<double> _noise;
    private Regularizer _penalty = new(Penalty.None);
    private double _bias;
    private double _previousBias;
    private double _imbalance;
    private double _alphaSum;
    private double _dual;
    private double _trace;

    public int Width => set.Columns.Count;

    public int RowCount => set.Rows.Count;

    [MethodImpl(Jit.Hot)]
    public void Load(Regularizer penalty, GapEvaluation evaluation, Iterate start)
    {
        Reserve(set.Columns.PaddedCount);
        _penalty = penalty;
        _alphaSum = evaluation.AlphaSum;
        _dual = evaluation.AlphaSum - evaluation.QuadraticSum;
        _imbalance = evaluation.Imbalance;
        bool knowsMeanRow = evaluation.FitBias && evaluation.AlphaSumOf(0) > 0 && evaluation.AlphaSumOf(1) > 0;
        double negativeScale = -0.5 / evaluation.AlphaSumOf(0);
        double positiveScale = 0.5 / evaluation.AlphaSumOf(1);
        Buffer<double> negative = evaluation.CorrelationOf(0);
        Buffer<double> positive = evaluation.CorrelationOf(1);
        double bias = start.Bias;
        double trace = statistics.BiasStep;
        ReadOnlySpan<int> columnOf = set.Columns.Columns;
        for (int slot = 0; slot < columnOf.Length; slot++)
        {
            int j = columnOf[slot];
            double centre = statistics.Centre[j];
            _w[slot] = _previous[slot] = start.Weights[j];
            _u[slot] = evaluation.FitBias ? negative[j] + positive[j] - (centre * _imbalance) : negative[j];
            _l1[slot] = penalty.L1(j);
            _l2[slot] = penalty.L2(j);
            _anchor[slot] = penalty.Anchor(j);
            _meanRow[slot] = (knowsMeanRow ? (negativeScale * negative[j]) + (positiveScale * positive[j]) : statistics.Mean[j]) - centre;
            _noise[slot] = CorrelationRounding.Level / 32 * Math.Sqrt(statistics.UsualSquare(j));
            bias += centre * start.Weights[j];
            trace += statistics.Step[j] * statistics.CentredSquare[j];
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
    /// a <paramref name="gap"/> allows. Such a column is typically large beside its penalty, so its uⱼ must be met to many digits.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public void Stiffen(double gap, double objective)
    {
        double unit = _trace / (Tuning.LargestScale * rows.Count);
        ReadOnlySpan<int> columnOf = set.Columns.Columns;
        for (int slot = 0; slot < columnOf.Length; slot++)
        {
            double correlation = Math.Abs(_u[slot] - (_imbalance * _meanRow[slot]));
            double limit = (_l1[slot] * (1 + (gap / objective))) + (_l2[slot] * Math.Abs(_w[slot] - _anchor[slot])) + Math.Sqrt(_l2[slot] * gap / Width);
            if (correlation > limit)
            {
                _r[slot] = unit / statistics.Step[columnOf[slot]];
            }
        }

        DeriveSteps(leastBiasFactor: sweep.BiasStep > 0 ? sweep.BiasStep / BiasUnit : 0);
    }

    /// <summary>Sets y = w + β(w − w_prev), the centre of the next sweeps.</summary>
    [MethodImpl(Jit.Hot)]
    public void Extrapolate(double beta)
    {
        Span<Vector<double>> w = Vectors(_w), y = Vectors(_previous);
        for (int k = 0; k < w.Length; k++)
        {
            y[k] = w[k] + (beta * (w[k] - y[k]));
        }

        _previousBias = _bias + (beta * (_bias - _previousBias));
    }

    /// <summary>Moves α by one sweep towards the solution of the step about y. More sweeps make the step more exact.</summary>
    public Estimate Sweep(bool allRows, double shrinkBeyond, ref SplitMix random)
    {
        Prepare();
        sweep.Weights = _next;
        sweep.Z = _u;
        sweep.Steps = _sigma;
        sweep.Thresholds = _penalty.Thresholds ? _l1 : default;
        sweep.Bias = _previousBias + (sweep.BiasStep * _imbalance);
        sweep.ShrinkBeyond = shrinkBeyond;
        set.Rows.Sweep(allRows, sweep, ref random);
        SweepTotals totals = sweep.TakeTotals();
        _alphaSum += totals.AlphaSum;
        _dual += totals.Dual;
        _imbalance += statistics.BiasStep > 0 ? totals.Imbalance : 0;
        return Settle(totals);
    }

    /// <summary>Takes the weights of the last sweep as the next iterate.</summary>
    public void Advance()
    {
        (_previous, _w, _next) = (_w, _next, _previous);
        _previousBias = _bias;
        _bias = sweep.Bias;
    }

    private static Span<Vector<double>> Vectors(Buffer<double> buffer) => MemoryMarshal.Cast<double, Vector<double>>(buffer.Span);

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
            _sigma[slot] = 1 / (_r[slot] + _l2[slot]);
            reached += _sigma[slot] * statistics.CentredSquare[columnOf[slot]];
        }

        sweep.BiasStep = BiasUnit * Math.Max(reached / _trace, leastBiasFactor);
        sweep.UniformStep = 0;
        set.Rows.ForgetCurvatures();
    }

    /// <summary>Overwrites u with z, and derives the weights from it.</summary>
    [MethodImpl(Jit.Hot)]
    private void Prepare()
    {
        Span<Vector<double>> y = Vectors(_previous), z = Vectors(_u), r = Vectors(_r), sigma = Vectors(_sigma), next = Vectors(_next);
        Span<Vector<double>> l1 = Vectors(_l1), l2 = Vectors(_l2), anchor = Vectors(_anchor);
        for (int k = 0; k < y.Length; k++)
        {
            z[k] += (y[k] * r[k]) + (l2[k] * anchor[k]);
            next[k] = sigma[k] * VectorKernels.SoftThreshold(z[k], l1[k]);
        }
    }

    /// <summary>Turns z back into u, and sums what the estimate needs.</summary>
    [MethodImpl(Jit.Hot)]
    private Estimate Settle(SweepTotals totals)
    {
        Span<Vector<double>> w = Vectors(_next), y = Vectors(_previous), u = Vectors(_u), r = Vectors(_r), meanRow = Vectors(_meanRow), noise = Vectors(_noise);
        Span<Vector<double>> l1 = Vectors(_l1), l2 = Vectors(_l2), anchor = Vectors(_anchor);
        Vector<double> moved = default, size = default, residuals = default, surplus = default;
        double imbalance = _imbalance;
        double alphaSum = Math.Max(0, _alphaSum - Math.Abs(_imbalance));
        bool thresholds = _penalty.Thresholds;
        double kept = _alphaSum > 0 ? alphaSum / _alphaSum : 0;
        var bound = new DualBound(_penalty);
        for (int k = 0; k < w.Length; k++)
        {
            var terms = new ColumnPenalty(l1[k], l2[k], anchor[k]);
            Vector<double> residual = (w[k] - y[k]) * r[k];
            u[k] = thresholds ? u[k] - (y[k] * r[k]) - (terms.L2 * terms.Anchor) : residual + (terms.L2 * (w[k] - terms.Anchor));
            moved += residual * (w[k] - y[k]);
            size += w[k] * w[k] * r[k];
            residuals += residual * residual / Vector.Max(terms.L2, new Vector<double>(1e-300));
            surplus += terms.Value(w[k]) - (u[k] * w[k]);
            bound.Add(CorrelationRounding.ZeroWithin((kept * u[k]) - (imbalance * meanRow[k]), alphaSum * noise[k]), terms);
        }

        // Each column's residual is weighed against the size of the weights in the metric of the steps, or against λ₂ if that is less.
        double columnGap = Math.Min(Math.Sqrt(Vector.Sum(moved) * Vector.Sum(size)), Vector.Sum(residuals) / 2);
        double lagrangian = _dual + Vector.Sum(surplus) - (imbalance * sweep.Bias) - _penalty.Least;
        return new Estimate(
            totals,
            lagrangian + totals.Gap,
            bound.Value(alphaSum, kept * kept * Math.Max(0, _alphaSum - _dual)),
            columnGap + (Math.Abs(imbalance) * (1 + Math.Abs(sweep.Bias))),
            (Vector.Sum(moved) + (sweep.BiasStep * imbalance * imbalance)) / 2);
    }

    private void Reserve(int length)
    {
        // The gap keeps vectors whose length is a power of two from falling on the same cache sets.
        int stride = length + WorkingColumns.Padding;
        if (_memory.Length < (long)VectorCount * stride)
        {
            arena.Free(_memory);
            _memory = arena.Allocate<double>(checked(VectorCount * stride));
        }

        Buffer<double> Take(int index)
        {
            Buffer<double> vector = _memory.Slice(index * stride, length);
            vector.Span[Width..].Clear();
            return vector;
        }

        _w = Take(0);
        _previous = Take(1);
        _next = Take(2);
        _u = Take(3);
        _r = Take(4);
        _sigma = Take(5);
        _l1 = Take(6);
        _l2 = Take(7);
        _anchor = Take(8);
        _meanRow = Take(9);
        _noise = Take(10);
    }
}
