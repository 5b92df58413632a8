using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>What a step suggests about the state of a round. These steer the solver; only a <see cref="Survey"/> is reported.</summary>
/// <param name="Rows">The totals of the step's sweep.</param>
/// <param name="Objective">The objective of the weights, if the rows left out are on the side of the margin that their α says.</param>
/// <param name="LowerBound">The bound that a survey would find, if the columns left out are within λ₁.</param>
/// <param name="ColumnGap">The columns' part of the distance from the optimum, in a measure that does not depend on their units.</param>
internal readonly record struct Estimate(SweepTotals Rows, double Objective, double LowerBound, double ColumnGap)
{
    public double BoundGap => Objective - LowerBound;

    /// <summary>The columns' part by its own measure, or by what the bound leaves for it if that is less.</summary>
    public double LeastColumnGap => Math.Min(ColumnGap, Math.Max(BoundGap - Rows.Gap, 0));
}

/// <summary>
/// The problem on the working rows and columns, in centred coordinates, and Nesterov's recurrence on it. A step extrapolates
/// y = w + β(w − w_prev), then approximates the minimiser of F(w) + Σⱼ rⱼ(wⱼ − yⱼ)²/2 by one <see cref="DualSweep"/>.
/// With u = Σ pᵢαᵢyᵢxᵢ, that minimiser is wⱼ = σⱼ·soft(rⱼyⱼ + uⱼ, λ₁), where σⱼ = 1/(rⱼ + λ₂).
/// </summary>
internal sealed class Subproblem(RowSet rows, ColumnProfile profile, WorkingColumns columns, WorkingRows working, Arena arena, Workers workers)
{
    private const int VectorCount = 8;

    // Large enough that a stiff column outweighs all others in every row.
    private const double StiffBoost = 1e14;

    // λ₂ caps the columns' steps. Past this scale the bias grows only with them, or it would take over every qᵢ.
    private const double BiasScaleLimit = 1;

    // With more columns than rows, the bias gets this many rows' share of each qᵢ, so that one sweep can settle it.
    private const double LeastBiasShare = 2;

    private readonly DualSweep _sweep = new(columns, arena, workers);
    private Buffer<double> _memory;
    private Buffer<double> _w;
    private Buffer<double> _previous;
    private Buffer<double> _next;
    private Buffer<double> _u;
    private Buffer<double> _r;
    private Buffer<double> _sigma;

    // The α-weighted mean row: balancing the classes for the bound moves u along it.
    private Buffer<double> _meanRow;

    // The rounding level of each uⱼ, for a unit mass.
    private Buffer<double> _noise;
    private Penalty _penalty;
    private double _bias;
    private double _previousBias;
    private double _imbalance;
    private double _mass;
    private double _trace;
    private double _biasStep;

    /// <summary>Starts from a model, and from the α that a survey measured.</summary>
    [MethodImpl(Jit.Hot)]
    public void Load(Penalty penalty, Survey survey, Iterate start)
    {
        Reserve(columns.PaddedCount);
        _penalty = penalty;
        _sweep.Threshold = penalty.L1Regularization;
        _mass = survey.MassOf(0) + survey.MassOf(1);
        _imbalance = survey.Imbalance;
        bool knowsMeanRow = survey.FitBias && survey.MassOf(0) > 0 && survey.MassOf(1) > 0;
        (double negativeScale, double positiveScale) = (-0.5 / survey.MassOf(0), 0.5 / survey.MassOf(1));
        (Buffer<double> negative, Buffer<double> positive) = (survey.PullOf(0), survey.PullOf(1));
        (double bias, double trace) = (start.Bias, profile.BiasStep);
        ReadOnlySpan<int> columnOf = columns.Columns;
        for (int slot = 0; slot < columnOf.Length; slot++)
        {
            int j = columnOf[slot];
            double centre = profile.Centre[j];
            _w[slot] = _previous[slot] = start.Weights[j];
            _u[slot] = survey.FitBias ? negative[j] + positive[j] - (centre * _imbalance) : negative[j];
            _meanRow[slot] = (knowsMeanRow ? (negativeScale * negative[j]) + (positiveScale * positive[j]) : profile.Mean[j]) - centre;
            _noise[slot] = 0.5 * Survey.RoundingLevel * Math.Sqrt(profile.MeanSquare[j]);
            bias += centre * start.Weights[j];
            trace += profile.Step[j] * profile.Spread[j];
        }

        (_bias, _previousBias, _trace) = (bias, bias, trace > 0 ? trace : 1);
        _biasStep = profile.BiasStep > 0 ? Math.Max(profile.BiasStep, LeastBiasShare * _trace / rows.Count) : 0;
    }

    /// <summary>Writes the last iterate as the 32-bit model that a user would get.</summary>
    [MethodImpl(Jit.Hot)]
    public void Store(Iterate model)
    {
        model.Weights.Span.Clear();
        double bias = _bias;
        ReadOnlySpan<int> columnOf = columns.Columns;
        for (int slot = 0; slot < columnOf.Length; slot++)
        {
            double weight = model.Weights[columnOf[slot]] = Iterate.Round(_w[slot]);
            bias -= profile.Centre[columnOf[slot]] * weight;
        }

        model.Bias = Iterate.Round(bias);
    }

    /// <summary>
    /// Sets 1/rⱼ = c·n·hⱼ/Σₖhₖmₖ, which makes the mean qᵢ about c. With <paramref name="plain"/>, r is zero
    /// and the sweeps are plain dual coordinate descent on the weights.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public void SetScale(double c, bool plain)
    {
        double unit = _trace / (c * rows.Count);
        double l2 = _penalty.L2Regularization;
        double reached = 0;
        ReadOnlySpan<int> columnOf = columns.Columns;
        for (int slot = 0; slot < columnOf.Length; slot++)
        {
            _r[slot] = plain ? 0 : unit / profile.Step[columnOf[slot]];
            _sigma[slot] = 1 / (_r[slot] + l2);
            reached += _sigma[slot] * profile.Spread[columnOf[slot]];
        }

        _sweep.BiasStep = _biasStep * Math.Max(reached / _trace, Math.Min(1, BiasScaleLimit / c) / unit);
        _sweep.UniformStep = plain ? 1 / l2 : 0;
        working.ForgetGains();
    }

    /// <summary>
    /// Makes the next sweeps serve only the bias and the columns whose |uⱼ| is further over its limit than
    /// a <paramref name="gap"/> allows. Such a column is typically large beside its penalty, so its uⱼ must be met to many digits.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public void Stiffen(double gap, double objective)
    {
        double allowance = (_penalty.L1Regularization * gap / objective) + Math.Sqrt(_penalty.L2Regularization * gap / Math.Max(1, columns.Count));
        double unit = _trace / (StiffBoost * rows.Count);
        ReadOnlySpan<int> columnOf = columns.Columns;
        for (int slot = 0; slot < columnOf.Length; slot++)
        {
            double pull = Math.Abs(_u[slot] - (_imbalance * _meanRow[slot]));
            double limit = _penalty.L1Regularization + (_penalty.L2Regularization * Math.Abs(_w[slot]));
            if (pull > limit + allowance)
            {
                _r[slot] = unit / profile.Step[columnOf[slot]];
                _sigma[slot] = 1 / (_r[slot] + _penalty.L2Regularization);
            }
        }

        double reached = 0;
        for (int slot = 0; slot < columnOf.Length; slot++)
        {
            reached += _sigma[slot] * profile.Spread[columnOf[slot]];
        }

        _sweep.BiasStep = Math.Max(_sweep.BiasStep, _biasStep * reached / _trace);
        _sweep.UniformStep = 0;
        working.ForgetGains();
    }

    /// <summary>One step of the recurrence. More <paramref name="sweeps"/> make it more exact.</summary>
    public Estimate Step(double momentum, int sweeps, bool allRows, double sleepBeyond, ref SplitMix random)
    {
        Estimate estimate = Sweep(momentum, sweeps, allRows, sleepBeyond, ref random);
        (_previous, _w, _next) = (_w, _next, _previous);
        (_previousBias, _bias) = (_bias, _sweep.Bias);
        return estimate;
    }

    /// <summary>A sweep of the awake rows that moves α and leaves the iterate where it is.</summary>
    public Estimate StepAlpha(ref SplitMix random) => Sweep(0, 1, allRows: false, double.PositiveInfinity, ref random);

    private static Span<Vector<double>> Vectors(Buffer<double> buffer) => MemoryMarshal.Cast<double, Vector<double>>(buffer.Span);

    private Estimate Sweep(double momentum, int sweeps, bool allRows, double sleepBeyond, ref SplitMix random)
    {
        Extrapolate(momentum);
        double anchorBias = _bias + (momentum * (_bias - _previousBias));
        (_sweep.Weights, _sweep.Z, _sweep.Steps) = (_next, _u, _sigma);
        (_sweep.Bias, _sweep.SleepBeyond) = (anchorBias + (_sweep.BiasStep * _imbalance), sleepBeyond);
        SweepTotals totals = default;
        for (int left = sweeps; left > 0; left--)
        {
            // The last sweep is the one that tells the state, so it is the one that wakes the sleepers.
            working.Sweep(allRows && left == 1, _sweep, ref random);
            int visited = totals.Visited;
            totals = _sweep.TakeTotals();
            totals.Visited += visited;
            _mass += totals.Mass;
            _imbalance += profile.BiasStep > 0 ? totals.Imbalance : 0;
        }

        return Settle(totals);
    }

    /// <summary>Overwrites the previous iterate with y, and u with z.</summary>
    [MethodImpl(Jit.Hot)]
    private void Extrapolate(double momentum)
    {
        Span<Vector<double>> w = Vectors(_w), y = Vectors(_previous), z = Vectors(_u), r = Vectors(_r), sigma = Vectors(_sigma), next = Vectors(_next);
        var threshold = new Vector<double>(_penalty.L1Regularization);
        for (int k = 0; k < w.Length; k++)
        {
            y[k] = w[k] + (momentum * (w[k] - y[k]));
            z[k] += y[k] * r[k];
            next[k] = sigma[k] * VectorKernels.Shrink(z[k], threshold);
        }
    }

    /// <summary>Turns z back into u, and sums what the estimate needs.</summary>
    [MethodImpl(Jit.Hot)]
    private Estimate Settle(SweepTotals totals)
    {
        Span<Vector<double>> w = Vectors(_next), y = Vectors(_previous), u = Vectors(_u), r = Vectors(_r), meanRow = Vectors(_meanRow), noise = Vectors(_noise);
        Vector<double> moved = default, size = default, residuals = default, work = default, absolute = default, squared = default;
        (double l1, double l2) = (_penalty.L1Regularization, _penalty.L2Regularization);
        (double imbalance, double mass) = (_imbalance, Math.Max(0, _mass - Math.Abs(_imbalance)));
        double kept = _mass > 0 ? mass / _mass : 0;
        var bound = new DualBound(_penalty);
        for (int k = 0; k < w.Length; k++)
        {
            Vector<double> weight = w[k];
            Vector<double> residual = (weight - y[k]) * r[k];
            Vector<double> pull = u[k] = l1 > 0 ? u[k] - (y[k] * r[k]) : residual + (l2 * weight);
            moved += residual * (weight - y[k]);
            size += weight * weight * r[k];
            residuals += residual * residual;
            work += pull * weight;
            absolute += Vector.Abs(weight);
            squared += weight * weight;
            bound.Add((kept * pull) - (imbalance * meanRow[k]), mass * noise[k]);
        }

        // Each column's residual is weighed against the size of the weights in the metric of the steps, or against λ₂ if that is less.
        double bias = _sweep.Bias;
        double biasGap = Math.Abs(imbalance) * (1 + Math.Abs(bias));
        double columnGap = Math.Sqrt(Vector.Sum(moved) * Vector.Sum(size));
        columnGap = biasGap + (l2 > 0 ? Math.Min(columnGap, Vector.Sum(residuals) / (2 * l2)) : columnGap);
        double lagrangian = _mass - Vector.Sum(work) - (imbalance * bias) + _penalty.Value(Vector.Sum(absolute), Vector.Sum(squared));
        return new Estimate(totals, lagrangian + totals.Gap, bound.Value(mass), columnGap);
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
            vector.Span[columns.Count..].Clear();
            return vector;
        }

        (_w, _previous, _next, _u, _r, _sigma, _meanRow, _noise) = (Take(0), Take(1), Take(2), Take(3), Take(4), Take(5), Take(6), Take(7));
    }
}
