using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>The units of StandardizeFeatures.</summary>
internal static class StandardUnits
{
    // A variance this far below the mean square is the rounding of a constant column's mean.
    private const double LeastVariance = 1e-24;

    /// <summary>The standard deviation of each column under the example weights, or zero for a constant one. Class weights play no part.</summary>
    public static double[] Of(TrainingData data, Workers workers)
    {
        using var arena = new Arena();
        var sums = new ColumnSums(data.Rows, default, double.PositiveInfinity, arena, workers);
        double[] units = ColumnSums.CentralMoments(data.Rows, sums.Mean, workers.Cancellation).Second;
        for (int j = 0; j < units.Length; j++)
        {
            double variance = units[j];
            units[j] = variance > LeastVariance * sums.MeanSquare[j] ? Math.Sqrt(variance) : 0;
        }

        return units;
    }
}
