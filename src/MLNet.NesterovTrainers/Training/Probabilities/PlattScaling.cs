using System.Runtime.CompilerServices;
using Microsoft.ML.Calibrators;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>
/// The probability 1/(1 + exp(−(Slope·score + Offset))), fitted on out-of-fold scores as Platt proposed.
/// </summary>
internal readonly record struct PlattScaling(double Slope, double Offset)
{
    /// <summary>Keeps the order of the scores where they tell nothing.</summary>
    public const double LeastSlope = 1e-3;

    /// <summary>An outlying score counts as this very sure one, so that it cannot decide the slope alone.</summary>
    public const double SurestScore = 100;

    /// <summary>With fewer rows of a class, each fold's model is a different one.</summary>
    public const int FewRows = 10;

    private const int MostSteps = 100;

    /// <summary>Fits each row's held-out score. Class weights shape the models, but not the probabilities.</summary>
    public static PlattScaling Fit(double[] scores, FitContext context)
    {
        double[] observations = context.Data.Patterns.Observations;
        double rarer = Math.Round(observations.Min());
        if (rarer < FewRows)
        {
            string need = $"They need at least {FewRows} rows of each class. Copies of a row count as one.";
            context.Log.Warning($"One class has only {rarer} rows, so the probabilities are rough. {need}");
        }
        else if (context.Folds.Count < 2 && context.Data.SamplingKeys.Length > 0)
        {
            const string Effect = "The probabilities are fitted on the training scores, and may be too sure.";
            context.Log.Warning($"All rows of one class have one sampling key, so no rows can be held out. {Effect}");
        }

        return Fit(HeldOutScores.Of(scores, context.Data.Rows), observations, context.Workers);
    }

    /// <summary>Bisects for the highest score whose probability, as ML.NET rounds it, is not above one half.</summary>
    public static float EvenOddsScore(PlattCalibrator calibrator)
    {
        float below = -1e9f;
        float above = 1e9f;
        while (MathF.BitIncrement(below) < above)
        {
            float middle = (float)(((double)below + above) / 2);
            if (calibrator.PredictProbability(middle) > 0.5f)
            {
                above = middle;
            }
            else
            {
                below = middle;
            }
        }

        return below;
    }

    /// <summary>Newton's method on the log-loss, with halving of the step.</summary>
    private static PlattScaling Fit(HeldOutScores rows, double[] observations, Workers workers)
    {
        double negatives = rows.SignedWeights.Sum(weight => Math.Max(0.0, -weight));
        double positives = rows.SignedWeights.Sum(weight => Math.Max(0.0, weight));

        // Each class's target gives way by one observation, which keeps the slope finite on separable scores.
        double[] targets = [1 / (observations[0] + 2), 1 - (1 / (observations[1] + 2))];
        double share = ((negatives * targets[0]) + (positives * targets[1])) / (negatives + positives);
        var flat = new PlattScaling(LeastSlope, Math.Log(share / (1 - share)));
        PlattScaling best = flat;
        NewtonStep current = best.StepOn(rows, targets);
        double stepSize = 1;
        for (int step = 0; step < MostSteps && stepSize * current.Decrement > 1e-10 * current.Loss; step++)
        {
            workers.ThrowIfCancelled();
            var next = new PlattScaling(
                best.Slope - (stepSize * current.Slope), best.Offset - (stepSize * current.Offset));
            NewtonStep trial = next.StepOn(rows, targets);
            if (trial.Loss < current.Loss)
            {
                best = next;
                current = trial;
                stepSize = 1;
            }
            else
            {
                stepSize /= 2;
            }
        }

        return best.Slope > LeastSlope ? best : flat;
    }

    [MethodImpl(Jit.Hot)]
    private NewtonStep StepOn(HeldOutScores rows, double[] targets)
    {
        double loss = 0;
        LineDerivatives derivatives = default;
        for (int i = 0; i < rows.Scores.Length; i++)
        {
            double score = Math.Clamp(rows.Scores[i], -SurestScore, SurestScore);
            double weight = Math.Abs(rows.SignedWeights[i]);
            double target = targets[rows.SignedWeights[i] > 0 ? 1 : 0];
            (double value, double probability) = Logistic.At((Slope * score) + Offset, target);
            loss += weight * value;
            derivatives.Add(score, weight * (probability - target), weight * probability * (1 - probability));
        }

        return derivatives.Solve(loss);
    }
}
