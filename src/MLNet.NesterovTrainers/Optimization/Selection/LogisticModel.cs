using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Selection;

/// <summary>The smooth model that judges sets of columns: the summed logistic loss + Σⱼ ρⱼβⱼ²/2, where βⱼ is a weight times its column's spread.</summary>
internal sealed class LogisticModel
{
    // The ridge grows with the columns for each row, up to this.
    private const double MostRidge = 10;

    // A column's own ridge grows with its kurtosis beyond this. For a rare word, that is the rows over those that have it;
    // without the ridge, a word in one badly scored row promises far more than it gives.
    private const double UsualKurtosis = 30;

    private readonly RowSet _rows;
    private readonly ColumnProfile _profile;
    private readonly Workers _workers;
    private readonly Buffer<double> _weights;
    private readonly Buffer<double>[] _gradients;
    private readonly HashSet<int> _touched = [];
    private (int Column, double Weight)[] _before = [];
    private double _bias;
    private double _biasBefore;
    private double _biasGradient;
    private double _curvature;

    public LogisticModel(RowSet rows, ColumnProfile profile, Arena arena, Workers workers)
    {
        (_rows, _profile, _workers, _weights) = (rows, profile, workers, arena.Zeros<double>(rows.Width));
        _gradients = [.. Enumerable.Range(0, Lanes.For(rows)).Select(_ => arena.Allocate<double>(rows.Width))];
        (Slopes, Curvatures) = (arena.Allocate<double>(rows.Count), arena.Allocate<double>(rows.Count));
        double ridge = Math.Clamp(rows.Width * Math.Log(rows.Width) / rows.EffectiveCount, 1, MostRidge);
        (double[] second, Ridges) = ColumnUnits.CentralMoments(rows, profile.Mean, workers.Cancellation);
        for (int j = 0; j < rows.Width; j++)
        {
            Ridges[j] = ridge + (second[j] > 0 && !profile.IsStray(j) ? Math.Max(0, (Ridges[j] / second[j] / second[j]) - UsualKurtosis) : 0);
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

    public bool HasBias => _profile.BiasStep > 0;

    /// <summary>The unit of a column; zero if it is constant.</summary>
    [MethodImpl(Jit.Inline)]
    public double SpreadOf(int column) => Math.Sqrt(VarianceOf(column));

    /// <summary>About twice what a column would gain by itself; negative if it is constant.</summary>
    [MethodImpl(Jit.Inline)]
    public double Promise(int column)
    {
        (double slope, double variance) = (_gradients[0][column] - (HasBias ? _profile.Mean[column] * _biasGradient : 0), VarianceOf(column));
        return variance > 0 ? slope * slope / (variance * (_curvature + Ridges[column])) : -1;
    }

    /// <summary>β of some columns, and after them the bias, with those columns centred.</summary>
    public double[] Coordinates(ReadOnlySpan<int> columns)
    {
        double[] point = new double[columns.Length + 1];
        point[^1] = _bias;
        for (int slot = 0; slot < columns.Length; slot++)
        {
            point[slot] = _weights[columns[slot]] * SpreadOf(columns[slot]);
            point[^1] += _weights[columns[slot]] * _profile.Centre[columns[slot]];
        }

        return point;
    }

    /// <summary>Sets the <see cref="Coordinates"/> of some columns, and evaluates the model there.</summary>
    public void MoveTo(ReadOnlySpan<int> columns, double[] point)
    {
        (_before, _biasBefore, _bias) = (new (int, double)[columns.Length], _bias, point[^1]);
        for (int slot = 0; slot < columns.Length; slot++)
        {
            int j = columns[slot];
            (_before[slot], _weights[j]) = ((j, _weights[j]), point[slot] / SpreadOf(j));
            _bias -= _weights[j] * _profile.Centre[j];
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
        _workers.Run(sums.Length, lane => sums[lane] = EvaluateLane(Workers.Part(lane, sums.Length, _rows.Count), _gradients[lane]));
        Array.ForEach(_gradients[1..], gradient => VectorKernels.AddScaled(1, gradient.Span, _gradients[0].Span));
        (_biasGradient, _curvature) = (sums.Sum(lane => lane.Slope), sums.Sum(lane => lane.Curvature));
        MeanObjective = (sums.Sum(lane => lane.Loss) + _touched.Sum(j => Ridges[j] / 2 * _weights[j] * _weights[j] * VarianceOf(j))) / _rows.EffectiveCount;
    }

    [MethodImpl(Jit.Inline)]
    private double VarianceOf(int column) => HasBias ? _profile.Variance(column) : _profile.Spread[column];

    [MethodImpl(Jit.Hot)]
    private (double Loss, double Slope, double Curvature) EvaluateLane((int Start, int End) range, Buffer<double> gradient)
    {
        gradient.Span.Clear();
        (double loss, double slope, double curvature, double count) = (0, 0, 0, _rows.EffectiveCount);
        using RowReader reader = _rows.OpenReader();
        for (int i = range.Start; i < range.End; i++)
        {
            _workers.Cancellation.ThrowIfCancellationRequested();
            Example example = _rows.Examples[i];
            (Row row, double weight) = (reader.Load(example.Row), count * Math.Abs(_rows.SignedShare(example)));
            (double value, double probability) = Logistic.At(row.Dot(_weights) + _bias, example.Class);
            (Slopes[i], Curvatures[i]) = (weight * (probability - example.Class), weight * probability * (1 - probability));
            (loss, slope, curvature) = (loss + (weight * value), slope + Slopes[i], curvature + Curvatures[i]);
            row.AddTo(Slopes[i], gradient);
        }

        return (loss, slope, curvature);
    }
}
