using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>
/// The probabilities softmax(Slopes[k]·score[k] + Offsets[k]), fitted on out-of-fold scores. First all classes get one slope. Then each class
/// with enough rows gets a slope and an offset of its own, which a ridge keeps near that. Both stages take Newton steps on the log-loss.
/// </summary>
internal sealed class SoftmaxScaling
{
    // A class with fewer observations keeps the common slope: its own would be noise, and could take it out of the predictions.
    private const int FewRows = 5;

    // In nats of the summed loss, for the square of a class's offset and of its slope's distance from the common one.
    private const double OffsetRidge = 0.5;
    private const double SlopeRidge = 0.5;

    // A stage ends when a step is expected to gain less than this share of the loss.
    private const double Precision = 2e-4;
    private const int MostSteps = 30;

    // A class whose logit is this far below the largest has no probability to speak of.
    private const double NegligibleLogit = 16;

    private readonly OutOfFoldScores _rows;
    private readonly Workers _workers;

    // Each row's target gives way by this, which keeps the slopes finite on separable scores.
    private readonly double _smoothing;
    private double _commonSlope = 1;

    public SoftmaxScaling(OutOfFoldScores rows, Workers workers)
    {
        _rows = rows;
        _workers = workers;
        _smoothing = 1 / (rows.Weights.Sum() + 2);
        int classes = rows.Classes.Length;
        Slopes = Filled(_commonSlope);
        Offsets = new double[classes];
        if (rows.Count > 0 && classes > 1)
        {
            Minimise(CommonStep);
            _commonSlope = Slopes[0];
            Minimise(ClassSteps);
        }
    }

    /// <summary>By the places of <see cref="OutOfFoldScores.Classes"/>. Each is above zero.</summary>
    public double[] Slopes { get; private set; }

    public double[] Offsets { get; private set; }

    private double[] Filled(double value) => Array.ConvertAll(_rows.Classes, _ => value);

    /// <summary>Takes steps, and halves any that does not lower the loss.</summary>
    private void Minimise(Func<double[], double[], Step> stepAt)
    {
        Step current = stepAt(Slopes, Offsets);
        double stepSize = 1;
        for (int step = 0; step < MostSteps && stepSize * current.Decrement > Precision * current.Loss; step++)
        {
            double[] slopes = [.. Slopes.Select((slope, k) => Math.Max(PlattScaling.LeastSlope, slope - (stepSize * current.Slopes[k])))];
            double[] offsets = [.. Offsets.Select((offset, k) => offset - (stepSize * current.Offsets[k]))];
            Step trial = stepAt(slopes, offsets);
            if (trial.Loss < current.Loss)
            {
                Slopes = slopes;
                Offsets = offsets;
                current = trial;
                stepSize = Math.Min(1, 2 * stepSize);
            }
            else
            {
                stepSize /= 2;
            }
        }
    }

    private Step CommonStep(double[] slopes, double[] offsets)
    {
        Sums sums = Measure(slopes, offsets);
        double step = sums.CommonCurvature > 0 ? sums.CommonGradient / sums.CommonCurvature : 0;
        return new Step(sums.Loss, Filled(step), Filled(0), step * sums.CommonGradient);
    }

    /// <summary>Each class's own Newton step, as if the others stayed.</summary>
    private Step ClassSteps(double[] slopes, double[] offsets)
    {
        Sums sums = Measure(slopes, offsets);
        double loss = sums.Loss;
        var steps = new NewtonStep[slopes.Length];
        for (int k = 0; k < steps.Length; k++)
        {
            if (_rows.Observations[k] >= FewRows)
            {
                loss += sums.ByClass[k].AddRidge(slopes[k] - _commonSlope, SlopeRidge, offsets[k], OffsetRidge);
                steps[k] = sums.ByClass[k].Solve(loss: 0);
            }
        }

        return new Step(loss, Array.ConvertAll(steps, step => step.Slope), Array.ConvertAll(steps, step => step.Offset), steps.Sum(step => step.Decrement));
    }

    [MethodImpl(Jit.Hot)]
    private Sums Measure(double[] slopes, double[] offsets)
    {
        _workers.ThrowIfCancelled();
        int classes = slopes.Length;
        var sums = new Sums(new LineDerivatives[classes]);
        double[] logits = new double[classes];
        double[] odds = new double[classes];
        for (int i = 0; i < _rows.Count; i++)
        {
            ReadOnlySpan<float> scores = _rows.ScoresOf(i);
            double largest = double.NegativeInfinity;
            for (int k = 0; k < classes; k++)
            {
                logits[k] = (slopes[k] * scores[k]) + offsets[k];
                largest = Kernels.Scalar.Max(largest, logits[k]);
            }

            double total = 0;
            for (int k = 0; k < classes; k++)
            {
                odds[k] = largest - logits[k] < NegligibleLogit ? MathF.Exp((float)(logits[k] - largest)) : 0;
                total += odds[k];
            }

            double weight = _rows.Weights[i];
            double loss = largest + Math.Log(total);
            double meanScore = 0;
            double meanSquare = 0;
            for (int k = 0; k < classes; k++)
            {
                double probability = odds[k] / total;
                double target = (_smoothing / classes) + (k == _rows.Labels[i] ? 1 - _smoothing : 0);
                loss -= target * logits[k];
                meanScore += probability * scores[k];
                meanSquare += probability * scores[k] * scores[k];
                sums.CommonGradient += weight * (probability - target) * scores[k];
                sums.ByClass[k].Add(scores[k], weight * (probability - target), weight * probability * (1 - probability));
            }

            sums.Loss += weight * loss;
            sums.CommonCurvature += weight * (meanSquare - (meanScore * meanScore));
        }

        return sums;
    }

    /// <summary>What to subtract from the slopes and offsets, the loss where that was measured, and twice the gain that it expects.</summary>
    private sealed record Step(double Loss, double[] Slopes, double[] Offsets, double Decrement);

    /// <summary>The loss, its derivatives by a slope common to all classes, and those by each class's line.</summary>
    private record struct Sums(LineDerivatives[] ByClass, double Loss = 0, double CommonGradient = 0, double CommonCurvature = 0);
}
