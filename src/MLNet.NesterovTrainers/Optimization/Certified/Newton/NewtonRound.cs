using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>
/// The proximal Newton method (Lee, Sun and Saunders 2014) on the working rows and columns. A step minimises the
/// penalty plus a quadratic model of the loss, and then searches the line to that minimiser. The slacks give α, and the
/// round stops when its duality gap is within the goal. The hinge has no curvature, so its corner is rounded off about
/// the last α, as in the method of multipliers.
/// </summary>
internal sealed class NewtonRound<TLoss>(
    RowSet rows, ColumnStatistics statistics, WorkingSet set, Arena arena, Workers workers)
    : IRound, IWorkingIterate, IDisposable
    where TLoss : struct, ILoss
{
    // A line search ends once the slope has fallen to this share of its first value, or after this many trials.
    private const double FlatSlope = 0.3;
    private const int MostTrials = 30;

    // A new round would lose the rounding that this one has reached, so it may do the work of this many others.
    private const int RoundsOfWork = 10;

    private readonly NewtonState _state = new(arena);
    private readonly VectorBlock _rowMemory = new(arena);
    private Buffer<double> _slack;
    private Buffer<double> _alpha;

    // The α about which the corner is rounded off.
    private Buffer<double> _multiplier;

    // By turns, what a step changes in each score and in each pᵢαᵢyᵢ.
    private Buffer<double> _change;
    private Regularizer _penalty = null!;
    private GapEvaluation _evaluation = null!;
    private HessianModel? _model;

    // The range of slacks over which the loss's corner is rounded off.
    private double _rounding;

    public IWorkingIterate Iterate => this;

    [MethodImpl(Jit.Hot)]
    public void Load(Regularizer penalty, GapEvaluation evaluation, Iterate start)
    {
        _penalty = penalty;
        _evaluation = evaluation;
        _state.Load(penalty, evaluation, start, set, statistics);
        _rowMemory.Reserve(vectors: 4, set.Rows.Count);
        _slack = _rowMemory.Next();
        _alpha = _rowMemory.Next();
        _multiplier = _rowMemory.Next();
        _change = _rowMemory.Next();
        for (int m = 0; m < set.Rows.Count; m++)
        {
            int i = set.Rows.IndexOf(m);
            _state.SignedShares[m] = rows.SignedShare(rows.Examples[i]);
            _alpha[m] = _multiplier[m] = evaluation.Alpha[i];
            _slack[m] = evaluation.Slack[i];
        }
    }

    public void Store(Iterate model) => set.Columns.Store(_state.Weights, _state.Bias, model);

    public (bool Reached, Estimate Last) Run(RoundGoal goal, double objective, PassCounter passes, ref SplitMix random)
    {
        HessianModel model = ModelOfWorkingColumns();
        _rounding = default(TLoss).HasCorner ? Tuning.FirstRounding : 0;
        _state.Damping = default(TLoss).HasCorner ? Tuning.FirstDamping : Tuning.FirstSmoothDamping;
        Debug.Assert(_state.Rows == set.Rows.Count && _state.Width == set.Columns.Count, "The working set was loaded.");
        double end = passes.Visits + (RoundsOfWork * goal.MostVisits);
        double gain = double.PositiveInfinity;
        if (!_evaluation.SlacksAreCurrent)
        {
            MeasureSlacks(model);
        }

        while (true)
        {
            Estimate now = FollowSlacks(model);
            passes.Add(_state.Rows);
            double aim = goal.Aim(now.Objective);
            bool reached = now.BoundGap <= aim || (!goal.Certify && gain + now.Rows.Gap <= aim);
            bool stuck = !(gain + now.Rows.Gap > 1e-16 * now.Objective);
            if (reached || stuck || passes.IsSpent || passes.Visits > end)
            {
                StoreAlpha();
                return (reached, now);
            }

            if (_rounding > 0 && gain < Tuning.RoundingGain * now.Rows.Gap && now.Rows.Gap > aim / 2)
            {
                _alpha.CopyTo(_multiplier);
                _rounding = Math.Max(Tuning.LeastRounding, _rounding / 2);
                FollowSlacks(model);
            }

            model.Minimise(passes);
            model.Score(_state.Direction, _state.BiasDirection, _change);
            gain = SearchLine();
        }
    }

    public void Dispose() => _model?.Dispose();

    /// <summary>
    /// The Hessian of the round before serves again if the columns are the same, as they mostly are along a path.
    /// </summary>
    private HessianModel ModelOfWorkingColumns()
    {
        if (_model is null || !_model.Columns.AsSpan().SequenceEqual(set.Columns.Columns))
        {
            _model?.Dispose();
            _model = new HessianModel(rows, statistics, set, _state, workers);
        }

        return _model;
    }

    [MethodImpl(Jit.Hot)]
    private void MeasureSlacks(HessianModel model)
    {
        model.Score(_state.Weights, _state.Bias, _slack);
        for (int m = 0; m < _state.Rows; m++)
        {
            _slack[m] = 1 - (Math.CopySign(1, _state.SignedShares[m]) * _slack[m]);
        }
    }

    /// <summary>
    /// Gives each row the α and the curvature of its slack, brings the correlations up to date, and estimates the gap.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private Estimate FollowSlacks(HessianModel model)
    {
        TLoss loss = default;
        double gap = 0;
        DualSums change = default;
        double q = _rounding;
        ReadOnlySpan<double> signedShares = _state.SignedShares.Span[.._state.Rows];
        ReadOnlySpan<double> slacks = _slack.Span;
        Span<double> alphas = _alpha.Span;
        Span<double> curvatures = _state.Curvatures.Span;
        Span<double> changes = _change.Span;
        for (int m = 0; m < signedShares.Length; m++)
        {
            double signedShare = signedShares[m];
            double share = Math.Abs(signedShare);
            double slack = slacks[m];
            double before = alphas[m];
            double alpha = alphas[m] = AlphaOf(m, slack, q);
            curvatures[m] = share * loss.Curvature(alpha, q);
            changes[m] = signedShare * (alpha - before);
            gap += share * loss.Gap(alpha, slack);
            change.AddMove(loss, signedShare, before, alpha);
        }

        _state.Add(change);
        model.AddCorrelations(_change);
        return EstimateGap(gap);
    }

    [MethodImpl(Jit.Hot)]
    private Estimate EstimateGap(double rowsGap)
    {
        var gap = new GapEstimate(default(TLoss), _penalty, _state.Sums);
        for (int k = 0; k < _state.Weights.Length; k += Vector<double>.Count)
        {
            Vector<double> u = _state.Correlations.VectorAt(k);
            Vector<double> w = _state.Weights.VectorAt(k);
            gap.Add(u, w, _state.Terms.VectorAt(k), _state.MeanRow.VectorAt(k), noise: default);
        }

        double lagrangian = gap.Lagrangian(_state.Bias);
        double columnGap = Math.Max(0, lagrangian - gap.LowerBound);
        return new Estimate(new SweepTotals { Gap = rowsGap }, lagrangian + rowsGap, gap.LowerBound, columnGap);
    }

    /// <summary>
    /// Moves along the direction to about where F stops falling, and at most to its end. Returns the gain that the
    /// whole step promised.
    /// </summary>
    private double SearchLine()
    {
        (double firstSlope, double ridge) = _state.SlopeAlongDirection();
        if (!(firstSlope < 0))
        {
            return 0;
        }

        // The slope rises along the line. Each trial is where a straight slope would cross zero, kept away from the
        // ends of the bracket.
        double low = 0;
        double lowSlope = firstSlope;
        double high = 1;
        double highSlope = firstSlope + ridge + RiseOfLossSlope(1);
        double length = 1;
        double slope = Math.Max(0, highSlope);
        for (int trial = 0; trial < MostTrials && !(Math.Abs(slope) <= -FlatSlope * firstSlope); trial++)
        {
            Debug.Assert(!(lowSlope >= 0 || highSlope < 0 || low > high), "The slope crosses zero in the bracket.");
            length = low + ((high - low) * Math.Clamp(lowSlope / (lowSlope - highSlope), 0.1, 0.9));
            slope = firstSlope + (length * ridge) + RiseOfLossSlope(length);
            if (slope < 0)
            {
                low = length;
                lowSlope = slope;
            }
            else
            {
                high = length;
                highSlope = slope;
            }
        }

        Move(Math.Abs(slope) <= -FlatSlope * firstSlope ? length : low);
        if (length < 0.5)
        {
            _state.Damping *= Tuning.DampingFactor;
        }
        else if (length == 1)
        {
            _state.Damping /= Tuning.DampingFactor;
        }

        return -firstSlope / 2;
    }

    [MethodImpl(Jit.Hot)]
    private double RiseOfLossSlope(double length)
    {
        double rise = 0;
        double q = _rounding;
        ReadOnlySpan<double> signedShares = _state.SignedShares.Span[.._state.Rows];
        ReadOnlySpan<double> slacks = _slack.Span;
        ReadOnlySpan<double> changes = _change.Span;
        ReadOnlySpan<double> alphas = _alpha.Span;
        for (int m = 0; m < signedShares.Length; m++)
        {
            double slack = slacks[m] - (Math.CopySign(length, signedShares[m]) * changes[m]);
            rise += signedShares[m] * changes[m] * (alphas[m] - AlphaOf(m, slack, q));
        }

        return rise;
    }

    [MethodImpl(Jit.Inline)]
    private double AlphaOf(int member, double slack, double rounding) =>
        default(TLoss).HasCorner
            ? default(TLoss).DualStep(_multiplier[member], slack, rounding)
            : default(TLoss).Slope(slack);

    [MethodImpl(Jit.Hot)]
    private void Move(double length)
    {
        Debug.Assert(!(length < 0 || length > 1), "The step ends between two points that are within the limits.");
        _state.Move(length);
        ReadOnlySpan<double> signedShares = _state.SignedShares.Span[.._state.Rows];
        ReadOnlySpan<double> changes = _change.Span;
        Span<double> slacks = _slack.Span;
        for (int m = 0; m < signedShares.Length; m++)
        {
            slacks[m] -= Math.CopySign(length, signedShares[m]) * changes[m];
        }
    }

    [MethodImpl(Jit.Hot)]
    private void StoreAlpha()
    {
        for (int m = 0; m < _state.Rows; m++)
        {
            _evaluation.Alpha[set.Rows.IndexOf(m)] = _alpha[m];
        }
    }
}
