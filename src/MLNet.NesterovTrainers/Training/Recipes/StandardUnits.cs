using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>The units of StandardizeFeatures.</summary>
internal static class StandardUnits
{
    /// <summary>
    /// A column that is non-zero in fewer rows than this is measured as if it were non-zero in this many.
    /// Its own deviation is so small that the penalty would let it learn its rows by heart.
    /// Rows are counted as for the default penalties, by <see cref="RowSet.EffectiveCount"/>.
    /// </summary>
    public const double FewRows = 20;

    // A variance this far below the mean square is the rounding of a constant column's mean.
    private const double LeastVariance = 1e-24;

    /// <summary>The standard deviation of each column under the example weights. Class weights play no part.</summary>
    /// <param name="data">The rows.</param>
    /// <param name="excludesConstant">Whether a constant column gets the unit zero, or else the least there is.</param>
    /// <param name="workers">The threads.</param>
    public static PenaltyShape Measure(TrainingData data, bool excludesConstant, Workers workers)
    {
        using var arena = new Arena();
        var sums = new ColumnSums(data.Rows, default, double.PositiveInfinity, arena, workers);
        double[] variances = ColumnSums.CentralMoments(data.Rows, sums.Mean, workers.Cancellation).Second;
        double[] units = new double[variances.Length];
        double leastDensity = Math.Min(0.5, FewRows / data.Rows.EffectiveCount);
        for (int j = 0; j < units.Length; j++)
        {
            if (variances[j] <= LeastVariance * sums.MeanSquare[j])
            {
                variances[j] = 0;
                units[j] = excludesConstant ? 0 : float.Epsilon;
                continue;
            }

            double floor = 0;
            if (sums.Density[j] < leastDensity)
            {
                double nonZeroSquare = sums.MeanSquare[j] / sums.Density[j];
                floor = nonZeroSquare * leastDensity * (1 - leastDensity);
            }

            units[j] = Math.Sqrt(Math.Max(variances[j], floor));
        }

        return PenaltyShape.Standardised(units, variances);
    }
}
