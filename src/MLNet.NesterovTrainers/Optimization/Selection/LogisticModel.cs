using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Selection;

/// <summary>
/// The smooth model that judges sets of columns: the summed logistic loss + Σⱼ ρⱼβⱼ²/2, where βⱼ is a weight times its
/// column's deviation.
/// </summary>
internal sealed class LogisticModel
{
    // The ridge grows with the columns for each row, up to this.
    private const double MostRidge = 10;

    // A column's own ridge grows with its kurtosis beyond this. For a rare word, that is the rows over those that have
    // it; without the ridge, a word in one badly scored row promises far more than it gives.
    private const double UsualKurtosis = 30;

    // Even a column without a penalty needs some ridge, or its copies would make the Hessian singular.
    private const double LeastFactor = 0.01;

    private readonly RowSet _rows;
    private readonly PenaltyShape _shape;
    private readonly ColumnStatistics _statistics;
    private readonly double _observations;
    private readonly Workers _workers;
    private readonly Buffer<double> _weights;
    private readonly Buffer<double>[] _gradients;
    private readonly HashSet<int> _touched = [];
    private (int Column, double Weight)[] _before = [];
    private double _bias;
    private double _biasBefore;
    private double _biasGradient;
    private double _curvature;

    public LogisticModel(ObjectiveFamily family, double observations, Arena arena, Workers workers)
    {
        RowSet rows = family.Rows;
        ColumnStatistics statistics = family.Statistics;
        _observations = observations;
        _shape = family.Shape;
        _rows = rows;
        _statistics = statistics;
        _workers = workers;
        _weights = arena.Zeros<double>(rows.Width);
        _gradients = [.. Enumerable.Range(0, Lanes.For(rows)).Select(_ => arena.Allocate<double>(rows.Width))];
        Slopes = arena.Allocate<double>(rows.Count);
        Curvatures = arena.Allocate<double>(rows.Count);
        double ridge = Math.Clamp(rows.Width * Math.Log(rows.Width) / observations, 1, MostRidge);
        (double[] second, Ridges) = ColumnSums.CentralMoments(rows, statistics.Mean, workers.Cancellation);
        for (int j = 0; j < rows.Width; j++)
        {
            bool hasKurtosis = second[j] > 0 && !statistics.HasOutlier(j);
            Ridges[j] = ridge + (hasKurtosis ? Math.Max(0, (Ridges[j] / second[j] / second[j]) - UsualKurtosis) : 0);
            Ridges[j] *= Math.Max(_shape[j].Factor, LeastFactor);
        }

        _bias = HasBias ? Math.Log(rows.ShareOf(1) / rows.ShareOf(0)) : 0;
    }

    /// <summary>ρⱼ.</summary>
    public double[] Ridges { get; }

    public double MeanObjective { get; private set; }

    /// <summary>The first derivative of each row's weighted loss by its score.</summary>
    public Buffer<double> Slopes { get; }

    /// <summary>The second derivative.</summary>
    public Buffer<double> Curvatures { get; }

    public bool HasBias => _statistics.BiasStep > 0;

    /// <summary>The unit of a column; zero if it is constant.</summary>
    [MethodImpl(Jit.Inline)]
    public double DeviationOf(int column) => Math.Sqrt(VarianceOf(column));

    /// <summary>The ridge and the limits of a column's β.</summary>
    public ColumnPenalty PenaltyOf(int column) =>
        _shape[column].At(Penalty.None).InUnitsOf(DeviationOf(column)) with { L2 = Ridges[column] };

    /// <summary>
    /// About twice what a column would gain by itself; negative if it is constant, or if its limits forbid the sign
    /// that it wants.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public double Promise(int column)
    {
        double slope = _gradients[0][column] - (HasBias ? _statistics.Mean[column] * _biasGradient : 0);
        double variance = VarianceOf(column);
        bool isBlocked = _shape.HasLimits && _shape[column].At(Penalty.None).Project(-slope) == 0;
        if (variance > 0 && !isBlocked)
        {
            return slope * slope / (variance * (_curvature + Ridges[column]));
        }

        return -1;
    }

    /// <summary>β of some columns, and after them the bias, with those columns centred.</summary>
    public double[] Coordinates(ReadOnlySpan<int> columns)
    {
        double[] point = new double[columns.Length + 1];
        point[^1] = _bias;
        for (int slot = 0; slot < columns.Length; slot++)
        {
            point[slot] = _weights[columns[slot]] * DeviationOf(columns[slot]);
            point[^1] += _weights[columns[slot]] * _statistics.Centre[columns[slot]];
        }

        return point;
    }

    /// <summary>Sets the <see cref="Coordinates"/> of some columns, and evaluates the model there.</summary>
    public void MoveTo(ReadOnlySpan<int> columns, double[] point)
    {
        _before = new (int, double)[columns.Length];
        _biasBefore = _bias;
        _bias = point[^1];
        for (int slot = 0; slot < columns.Length; slot++)
        {
            int j = columns[slot];
            _before[slot] = (j, _weights[j]);
            _weights[j] = point[slot] / DeviationOf(j);
            _bias -= _weights[j] * _statistics.Centre[j];
            _touched.Add(j);
        }

        Evaluate();
    }

    /// <summary>Takes back a share of what is left of the last move.</summary>
    public void GoBack(double share)
    {
        Array.ForEach(_before, entry => _weights[entry.Column] += share * (entry.Weight - _weights[entry.Column]));
        _bias += share * (_biasBefore - _bias);
        Evaluate();
    }

    public void Evaluate()
    {
        var sums = new (double Loss, double Slope, double Curvature)[_gradients.Length];
        _workers.Run(sums.Length, lane =>
            sums[lane] = EvaluateLane(Workers.Part(lane, sums.Length, _rows.Count), _gradients[lane]));
        Array.ForEach(_gradients[1..], gradient => VectorKernels.AddScaled(1, gradient.Span, _gradients[0].Span));
        _biasGradient = sums.Sum(lane => lane.Slope);
        _curvature = sums.Sum(lane => lane.Curvature);
        double penalty = _touched.Sum(j => Ridges[j] / 2 * _weights[j] * _weights[j] * VarianceOf(j));
        MeanObjective = (sums.Sum(lane => lane.Loss) + penalty) / _observations;
    }

    [MethodImpl(Jit.Inline)]
    private double VarianceOf(int column) => HasBias ? _statistics.Variance(column) : _statistics.CentredSquare[column];

    [MethodImpl(Jit.Hot)]
    private (double Loss, double Slope, double Curvature) EvaluateLane(
        (int Start, int End) range, Buffer<double> gradient)
    {
        gradient.Span.Clear();
        double loss = 0;
        double slope = 0;
        double curvature = 0;
        double count = _observations;
        using RowReader reader = _rows.OpenReader();
        for (int i = range.Start; i < range.End; i++)
        {
            _workers.Cancellation.ThrowIfCancellationRequested();
            Example example = _rows.Examples[i];
            Row row = reader.Load(example.Row);
            double weight = count * Math.Abs(_rows.SignedShare(example));
            (double value, double probability) = Logistic.At(row.Dot(_weights) + _bias, example.Class);
            Slopes[i] = weight * (probability - example.Class);
            Curvatures[i] = weight * probability * (1 - probability);
            loss += weight * value;
            slope += Slopes[i];
            curvature += Curvatures[i];
            row.AddTo(Slopes[i], gradient);
        }

        return (loss, slope, curvature);
    }
}
