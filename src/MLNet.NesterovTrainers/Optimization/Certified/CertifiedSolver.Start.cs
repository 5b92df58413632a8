using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Certified;

// Where a solve starts: from a sample's answer, a given model, the solve before, or nothing.
internal sealed partial class CertifiedSolver
{
    // A sample is one row in this many. It must have this many rows, and this many for each column; L1 also takes any large one.
    private const double SampleOneIn = 8;
    private const double LeastSample = 2000;
    private const double L1SampleRowsPerColumn = 8;
    private const double L2SampleRowsPerColumn = 30;
    private const double LargeSample = 20_000;

    // A sample is solved to this tolerance, or to a multiple of its own sampling error.
    private const double SampleTolerance = 0.01;
    private const double SamplingErrors = 3;

    // A start near the optimum wants smaller steps, and rows within this slack of its margin get an α between the bounds.
    private const double NearStartScale = 0.3;
    private const double NearMargin = 0.02;

    // The relative excess assumed of a given model, and of the last answer for each squared log-ratio of the penalties.
    private const double GivenModelExcess = 0.002;
    private const double PathExcess = 0.03;

    private CertifiedSolver? _sampleSolver;
    private bool _started;
    private bool _hasGivenModel;

    public void StartFrom(ReadOnlySpan<float> weights, float bias)
    {
        _current.CopyFrom(weights, bias);
        _hasGivenModel = true;
    }

    private void Start(Penalty before, PassCounter passes)
    {
        _lowerBound = 0;
        if (_started)
        {
            Continue(before);
            return;
        }

        _started = true;
        if (!(_hasGivenModel && TryStartFromGivenModel()) && !TryStartFromSample(passes))
        {
            StartEmpty();
        }

        Model.CopyFrom(_current);
    }

    private void Continue(Penalty before)
    {
        static double LogRatio(double now, double then) => now == then ? 0 : Math.Log(now / then);

        _objective = _modelLoss + Model.PenaltyValue(_penalty);
        _lowerBound = _survey.LowerBound(_penalty, _profile);
        double distance = Math.Abs(LogRatio(_penalty.L1Regularization, before.L1Regularization)) + Math.Abs(LogRatio(_penalty.L2Regularization, before.L2Regularization));
        _excess = Math.Min(1, _excess + (PathExcess * distance * distance));
        _round.Relax();
    }

    private void StartEmpty()
    {
        _current.Weights.Span.Clear();
        if (_penalty.L1Regularization > 0)
        {
            var empty = new EmptyModel(_rows, _survey.FitBias);
            _current.Bias = empty.Bias;
            MeasureStart(empty.Alpha);
        }
        else if (_hasGivenModel)
        {
            _current.Bias = 0;
            MeasureStart(new AlphaRule(double.PositiveInfinity, 0, 0));
        }
        else
        {
            // A new survey already holds the measurement of w = 0, b = 0 and α = 0.
            (_objective, _modelLoss) = (1, 1);
        }
    }

    private bool TryStartFromGivenModel()
    {
        MeasureStart(new AlphaRule(NearMargin, 0.5, 0.5));
        if (!(_objective < new EmptyModel(_rows, _survey.FitBias).Objective))
        {
            return false;
        }

        if (WantsSample(out int size))
        {
            _rule.RankColumns(_penalty, _survey, _current);
            _rule.ChooseColumns(_penalty, _columns);
            _rule.MeasureExposure(_columns, size);
            (_excess, _round.Scale) = (GivenModelExcess, NearStartScale);
        }

        return true;
    }

    private bool WantsSample(out int size)
    {
        size = (int)(_rows.Count / SampleOneIn);
        double enough = _penalty.L1Regularization > 0 ? Math.Min(LargeSample, L1SampleRowsPerColumn * _rows.Width) : L2SampleRowsPerColumn * _rows.Width;
        return size >= Math.Max(LeastSample, enough) && _rows.HasBothClasses;
    }

    /// <summary>Solves a sample first. Its model puts most rows on their final side of the margin, so that they never need a sweep.</summary>
    private bool TryStartFromSample(PassCounter passes)
    {
        if (!WantsSample(out int size))
        {
            return false;
        }

        using var arena = new Arena();
        RowSet sample = _rows.Sample(arena, size, ref _random);
        using CertifiedSolver solver = _sampleSolver = new CertifiedSolver(sample, _profile, (int)_random.Next(), _workers);
        solver.Solve(_penalty, Math.Max(SampleTolerance, _penalty.L1Regularization > 0 ? 0 : SamplingErrors * _rows.Width / size), passes, final: false);
        _sampleSolver = null;
        _current.CopyFrom(solver.Model);
        _rule.RankColumns(_penalty, solver._survey, _current);
        _rule.ChooseColumns(_penalty, _columns);
        _rule.MeasureExposure(_columns, sample.Count);
        _columnsAreFromSample = true;
        _excess = (_current.CountNonZeros() + 1.0) / sample.Count;
        _round.Scale = Math.Min(solver._round.Scale, 1) * NearStartScale;
        MeasureStart(solver._survey.DescribeAlpha(NearMargin));
        return true;
    }

    private void MeasureStart(AlphaRule rule) => (_objective, _modelLoss) = (Measure(rule), _survey.Loss);
}
