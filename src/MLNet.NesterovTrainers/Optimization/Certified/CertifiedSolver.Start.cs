using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Certified;

// Where a solve starts: from the solve before, a given model, a sample's answer, or nothing.
internal sealed partial class CertifiedSolver<TLoss>
{
    private Origin _origin;

    private enum Origin
    {
        Nothing,
        GivenModel,
        LastSolve,
    }

    /// <summary>The α of each row that goes with a given model. Without it, α is read off the slacks.</summary>
    public double[] StartAlpha { get; init; } = [];

    /// <summary>The α of a model that is nearly right. At a corner of the loss, it is halfway.</summary>
    private static AlphaRule NearStart => new(default(TLoss).HasCorner ? Tuning.StartError : -1, 0.5, 0.5);

    private EmptyModel Empty => new(_objective);

    private int SampleSize => _rows.Count / Tuning.SampleOneIn;

    /// <summary>Whether a sample has enough rows for each column to place the margin.</summary>
    private bool IsTall
    {
        get
        {
            double needed = (double)Tuning.SampleRowsPerColumn * _rows.Width;
            if (_penalty.HasL1)
            {
                needed = Math.Min(needed / 2, 10 * Tuning.LeastSample);
            }

            return _rows.HasBothClasses && SampleSize >= Math.Max(Tuning.LeastSample, needed);
        }
    }

    /// <summary>Whether a sample can spare Newton's method the rounds that it spends on the wrong columns.</summary>
    private bool SampleFindsColumns =>
        !default(TLoss).HasCorner
        && _penalty.HasL1
        && _rows.HasBothClasses
        && !_stepper.NewtonTakesAllColumns
        && SampleSize >= Math.Max(Tuning.LeastSampleForColumns, _rows.Width);

    public void StartFrom(Iterate model)
    {
        _w.CopyFrom(model);
        _penalty.Project(_w);
        _origin = Origin.GivenModel;
    }

    /// <summary>Measures a first model, and returns whether that is a sample's.</summary>
    private bool Start(Objective objective, PassCounter passes)
    {
        bool isFromSample = false;
        Penalty before = _penalty.Strengths;
        _objective = objective;
        _penalty = objective.Penalty;
        Certificate = default;
        if (_origin == Origin.LastSolve)
        {
            StartFromLastSolve(before);
        }
        else if (!(_origin == Origin.GivenModel && TryStartFromGivenModel()))
        {
            isFromSample = TryStartFromSample(passes);
            if (!isFromSample)
            {
                StartEmpty();
            }
        }

        _origin = Origin.LastSolve;
        return isFromSample;
    }

    private void StartFromLastSolve(Penalty before)
    {
        static double LogRatio(double now, double then) => now == then ? 0 : Math.Abs(Math.Log(now / then));

        Certificate = new Certificate(
            _modelLoss + _penalty.Value(Model), _evaluation.LowerBound(_penalty, Model, _statistics));
        double distance = LogRatio(_penalty.Strengths.L1Regularization, before.L1Regularization)
            + LogRatio(_penalty.Strengths.L2Regularization, before.L2Regularization);
        _expectedGap = Math.Min(1, _expectedGap + (distance * distance / 10));
        _stepper.Accelerated.Strictness = 1;
    }

    private void StartEmpty()
    {
        _w.Weights.Span.Clear();

        // An outlier with α above zero would swamp the running sums.
        if (_penalty.HasL1 && !_statistics.HasOutliers)
        {
            _w.Bias = Empty.Bias;
            AcceptIf(true, Measure(Empty.Alpha));
        }
        else if (_origin == Origin.GivenModel || _penalty.IsAnchored)
        {
            _w.Bias = 0;
            AcceptIf(true, Measure(new AlphaRule(double.PositiveInfinity, 0, 0)));
        }
        else
        {
            // A new gap evaluation already holds the measurement of w = 0, b = 0 and α = 0.
            _modelLoss = default(TLoss).Value(1);
            Certificate = new Certificate(_modelLoss, 0);
        }
    }

    private bool TryStartFromGivenModel()
    {
        StartAlpha.CopyTo(_evaluation.Alpha.Span);
        double objective = Measure(StartAlpha.Length > 0 ? null : NearStart);
        if (!AcceptIf(objective < Empty.Loss || _penalty.IsAnchored, objective))
        {
            return false;
        }

        if (IsTall)
        {
            ExpectSmallMoves(_evaluation, Tuning.StartError / 3, 1);
        }

        return true;
    }

    /// <summary>
    /// Solves a sample first. Its model puts most rows on their final side of the margin, so that they never need a
    /// sweep.
    /// </summary>
    private bool TryStartFromSample(PassCounter passes)
    {
        if (!IsTall && !SampleFindsColumns)
        {
            return false;
        }

        using var arena = new Arena();
        RowSet sample = _rows.Sample(arena, SampleSize, ref _random);
        Objective objective = _objective with { Rows = sample, Penalty = PenaltyOfSample(sample) };
        using var solver = new CertifiedSolver<TLoss>(objective, (int)_random.Next(), _workers, _log);
        _storeLatest = solver.StoreLatest;
        solver.Solve(objective, ToleranceOfSample(sample), passes, needsProof: false);
        _storeLatest = null;
        _w.CopyFrom(solver.Model);

        // A sample's model is off by about its weights over its rows.
        ExpectSmallMoves(
            solver._evaluation, 3 * (_w.CountNonZeros() + 1.0) / sample.Count, solver._stepper.Scale.Value);
        return AcceptIf(true, Measure(NearStart));
    }

    private Regularizer PenaltyOfSample(RowSet sample)
    {
        if (default(TLoss).HasCorner || !_penalty.HasL1 || _penalty.IsAnchored)
        {
            return _penalty;
        }

        double l1 = _penalty.Strengths.L1Regularization;
        double noise = _statistics.Sizes.Median / Math.Sqrt(sample.Count);
        double raised = Math.Clamp(Tuning.SampleNoiseShare * noise, l1, Tuning.SampleOneIn * l1);
        var strengths = Penalty.ElasticNet(raised, _penalty.Strengths.L2Regularization);
        return new Regularizer(strengths, _penalty.Shape, _penalty.Bias);
    }

    /// <summary>A smooth loss's sample is off by about its columns over its rows, however well it is solved.</summary>
    private double ToleranceOfSample(RowSet sample)
    {
        double ownError = default(TLoss).HasCorner ? 0 : (double)_rows.Width / sample.Count;
        return Math.Clamp(ownError, Tuning.StartError / 4, Tuning.LoosestSampleTolerance);
    }

    private void ExpectSmallMoves(GapEvaluation source, double gap, double scale)
    {
        _stepper.Set.ChooseColumns(_penalty, source, _w, keep: false);
        if (default(TLoss).HasCorner || !_stepper.NewtonTakesAllColumns)
        {
            _stepper.Set.MeasureLeverage();
        }

        _expectedGap = gap;
        _stepper.Scale.Value = Math.Min(scale, 1);
    }
}
