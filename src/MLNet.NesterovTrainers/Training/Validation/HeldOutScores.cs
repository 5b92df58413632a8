using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>A model's scores for rows that it was not trained on, with a weight for each that is negative for the negative class.</summary>
internal sealed record HeldOutScores(double[] Scores, float[] SignedWeights)
{
    public static HeldOutScores Of(double[] scores, RowSet rows)
    {
        float[] weights = new float[rows.Count];
        for (int i = 0; i < weights.Length; i++)
        {
            weights[i] = rows.Examples[i].SignedWeight;
        }

        return new HeldOutScores(scores, weights);
    }

    /// <summary>The accuracy, if the positive rows together count for <paramref name="positiveShare"/>.</summary>
    [MethodImpl(Jit.Hot)]
    public double Accuracy(double positiveShare)
    {
        Span<double> right = [0, 0], total = [0, 0];
        for (int i = 0; i < Scores.Length; i++)
        {
            int label = SignedWeights[i] > 0 ? 1 : 0;
            total[label] += SignedWeights[i];
            right[label] += Scores[i] > 0 == (label == 1) ? SignedWeights[i] : 0;
        }

        // A fold of grouped rows may lack a class.
        if (total[0] == 0 || total[1] == 0)
        {
            return (right[1] - right[0]) / (total[1] - total[0]);
        }

        return ((1 - positiveShare) * right[0] / total[0]) + (positiveShare * right[1] / total[1]);
    }

    /// <summary>The chance that a positive row scores above a negative one. A tie counts half.</summary>
    [MethodImpl(Jit.Hot)]
    public double AreaUnderCurve()
    {
        double[] scores = [.. Scores];
        float[] weights = [.. SignedWeights];
        Array.Sort(scores, weights);
        double wins = 0;
        double negatives = 0;
        double positives = 0;
        for (int i = 0; i < scores.Length;)
        {
            double tiedNegatives = 0;
            double tiedPositives = 0;
            double score = scores[i];
            for (; i < scores.Length && scores[i].Equals(score); i++)
            {
                tiedNegatives += Scalar.PositivePart(-weights[i]);
                tiedPositives += Scalar.PositivePart(weights[i]);
            }

            wins += tiedPositives * (negatives + (tiedNegatives / 2));
            negatives += tiedNegatives;
            positives += tiedPositives;
        }

        return negatives * positives > 0 ? wins / (negatives * positives) : 0.5;
    }
}
