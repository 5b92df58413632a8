using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>
/// The mean and the deviation of a model's scores on its training rows. A fold's model can have another bias and length
/// than the final one, most of all when it has few weights. Probabilities are for the final model, so a fold's scores
/// are first put on its scale.
/// </summary>
internal readonly record struct ScoreScale(double Mean, double Deviation)
{
    // Both losses put their margins at ±1. A score beyond this is an outlier's, and must not decide the scale.
    private const double LargestScore = 10;

    // A smaller deviation is the rounding of a constant model.
    private const double LeastDeviation = 1e-6;

    /// <param name="scores">The score of every row.</param>
    /// <param name="rows">The rows.</param>
    /// <param name="trains">Whether the model learnt from a row.</param>
    [MethodImpl(Jit.Hot)]
    public static ScoreScale Of(double[] scores, RowSet rows, Func<int, bool> trains)
    {
        double total = 0;
        double sum = 0;
        double squares = 0;
        for (int i = 0; i < scores.Length; i++)
        {
            double weight = trains(i) ? Math.Abs(rows.Examples[i].SignedWeight) : 0;
            double score = Math.Clamp(scores[i], -LargestScore, LargestScore);
            total += weight;
            sum += weight * score;
            squares += weight * score * score;
        }

        double mean = sum / total;
        return new ScoreScale(mean, Math.Sqrt(Math.Max(0, (squares / total) - (mean * mean))));
    }

    /// <summary>The scores that a fold's model gives its held-out rows, in deviations from that model's mean.</summary>
    public static double[] StandardScores(FoldJob job, Folds folds, Solution solution)
    {
        double[] scores = job.ScoreAllRows(solution);
        ScoreScale fold = Of(scores, job.AllRows, row => folds.Trains(row, job.Fold));
        double stretch = fold.Deviation > LeastDeviation ? 1 / fold.Deviation : 0;
        return Array.ConvertAll(job.HeldOutRows, row => stretch * (scores[row] - fold.Mean));
    }

    /// <summary>Puts a standard score on this scale.</summary>
    public double At(double standardScore) => Mean + (Deviation * standardScore);
}
