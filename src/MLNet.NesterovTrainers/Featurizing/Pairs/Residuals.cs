using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>What a logistic model of one class leaves unexplained in each row of the sample.</summary>
/// <remarks>
/// Between two calls of <see cref="Renew"/> the loss is taken to be quadratic: raising a row's score by s lowers its
/// residual by s times its curvature. The curvature is (r² + 2p(1 − p))/3, where Newton's method has p(1 − p). Both
/// have the same mean. But this one bounds every step, so no line search is needed. And as a variance it gives a sum of
/// residuals a normal tail even where a class is rare (Delyon 2009), so a few surprising rows are not taken as proof.
/// </remarks>
internal sealed class Residuals
{
    // Beyond these log-odds a probability is as good as 0 or 1.
    private const float LargestScore = 15;

    // Inflations that differ by less than this share differ by rounding.
    private const double Rounding = 1e-4;

    private readonly DistinctRows _rows;
    private readonly int _class;
    private readonly float[] _scores;
    private readonly float[] _valuesAtRenewal;

    // The inflation of this class less that of the rest.
    private readonly double _inflationGap;
    private double _totalAtRenewal;

    /// <summary>Starts from the model that has only a bias.</summary>
    public Residuals(DistinctRows rows, int rankOfClass)
    {
        _rows = rows;
        _class = rankOfClass;
        _scores = new float[rows.Count];
        int padded = ProductKernels.Padded(rows.Count);
        _valuesAtRenewal = new float[padded];
        Values = new float[padded];
        Curvatures = new float[padded];
        ClassShare = rows.Label.Weights[rankOfClass] / rows.Label.Weights.Sum();
        Array.Fill(_scores, (float)Math.Clamp(Math.Log(ClassShare / (1 - ClassShare)), -LargestScore, LargestScore));
        _inflationGap = InflationGap(rows, rankOfClass);
        UnusualRows = _inflationGap == 0 ? rows.UnusualRows : [.. Enumerable.Range(0, rows.Count)];
        Measure();
    }

    public double ClassShare { get; }

    /// <summary>The rows that may have an <see cref="ExcessVariance"/>.</summary>
    public int[] UnusualRows { get; }

    /// <summary>Each row's weight times its label minus its probability. Zeros follow the last row.</summary>
    public float[] Values { get; }

    /// <summary>Each row's weight times its curvature.</summary>
    public float[] Curvatures { get; }

    /// <summary>The sum of the values. Whoever changes them keeps it up to date.</summary>
    public double Total { get; set; }

    public double TotalCurvature { get; private set; }

    /// <summary>The change of the bias that would bring <see cref="Total"/> to zero.</summary>
    public double BiasStep => Total / TotalCurvature;

    /// <summary>The variance of a row's residual beyond the usual inflation of its curvature.</summary>
    /// <remarks>
    /// Where one class has the larger weights, a row of the other might have been such a heavy row. That chance is most
    /// of its variance. Without it, a region that happens to have no heavy row would look like strong evidence.
    /// </remarks>
    [MethodImpl(Jit.Inline)]
    public double ExcessVariance(int row)
    {
        double own = _rows.ExcessVariance(row, Values[row], Curvatures[row]);
        double gap = _rows.Label.Ranks[row] == _class ? -_inflationGap : _inflationGap;
        double weight = _rows.Weights[row];
        if (gap <= 0 || weight == 0)
        {
            return own;
        }

        // Two thirds of the curvature are p(1 − p), and the other class accounts for the share 1 − miss of that.
        double miss = Math.Abs(_valuesAtRenewal[row]) / weight;
        return own + (gap * weight * 2 / 3 * miss * (1 - miss) * (1 - miss));
    }

    /// <summary>Moves the scores by the steps that the values show, fits the bias, and measures afresh.</summary>
    [MethodImpl(Jit.Hot)]
    public void Renew()
    {
        float biasStep = (float)BiasStep;
        for (int i = 0; i < _scores.Length; i++)
        {
            float step = Curvatures[i] > 0 ? (_valuesAtRenewal[i] - Values[i]) / Curvatures[i] : 0;
            _scores[i] += step + biasStep;
        }

        Measure();
    }

    /// <summary>Undoes the steps since the last renewal.</summary>
    public void Revert()
    {
        _valuesAtRenewal.CopyTo(Values, 0);
        Total = _totalAtRenewal;
    }

    /// <summary>Raises each row's score by the step of its bin.</summary>
    /// <remarks>The commonest bin's step is left to the bias, which is fitted at the next renewal.</remarks>
    [MethodImpl(Jit.Hot)]
    public void Step(Axis axis, double[] steps)
    {
        float[] relative = Array.ConvertAll(steps, step => (float)(step - steps[axis.CommonestBin]));
        (byte[] bins, float[] values, float[] curvatures) = (axis.Bins, Values, Curvatures);
        double total = 0;
        foreach (int row in axis.UncommonRows)
        {
            float change = relative[bins[row]] * curvatures[row];
            values[row] -= change;
            total += change;
        }

        Total -= total;
    }

    private static double InflationGap(DistinctRows rows, int rankOfClass)
    {
        (float[] inflations, double[] weights) = (rows.ClassInflations, rows.Label.Weights);
        int[] others = [.. Enumerable.Range(0, weights.Length).Where(rank => rank != rankOfClass)];
        double ofRest = others.Sum(rank => weights[rank] * inflations[rank]) / others.Sum(rank => weights[rank]);
        double gap = inflations[rankOfClass] - ofRest;
        return Math.Abs(gap) > Rounding * ofRest ? gap : 0;
    }

    [MethodImpl(Jit.Hot)]
    private void Measure()
    {
        (int[] classes, float[] weights) = (_rows.Label.Ranks, _rows.Weights);
        double total = 0;
        double totalCurvature = 0;
        for (int i = 0; i < _scores.Length; i++)
        {
            float sign = classes[i] == _class ? 1 : -1;
            float miss = 1 / (1 + MathF.Exp(Math.Clamp(sign * _scores[i], -LargestScore, LargestScore)));
            Values[i] = weights[i] * sign * miss;
            Curvatures[i] = weights[i] * miss * (2 - miss) / 3;
            total += Values[i];
            totalCurvature += Curvatures[i];
        }

        Values.CopyTo(_valuesAtRenewal, 0);
        Total = _totalAtRenewal = total;
        TotalCurvature = totalCurvature;
    }
}
