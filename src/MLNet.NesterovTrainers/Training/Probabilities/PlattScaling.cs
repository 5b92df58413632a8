using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>The probability 1/(1 + exp(−(Slope·score + Offset))), fitted on out-of-fold scores as Platt proposed.</summary>
internal readonly record struct PlattScaling(double Slope, double Offset)
{
    // With fewer rows of a class, each fold's model is a different one.
    private const int FewRows = 10;

    // Keeps the order of the scores where they tell nothing.
    private const double LeastSlope = 1e-3;
    private const int MostSteps = 100;

    /// <summary>Refits the model without each fold, and scores that fold. Class weights shape the models, but not the probabilities.</summary>
    public static PlattScaling Fit(Objective objective, Solution solution, FitContext context)
    {
        int rarer = Math.Min(objective.Rows.CountOf(0), objective.Rows.CountOf(1));
        if (rarer < FewRows)
        {
            context.Log.Warning($"One class has only {rarer} rows, so the probabilities are rough. They need at least {FewRows} rows of each class.");
        }

        var folds = new Folds(ClassObjectives.Binary(objective), context);
        double[] scores = solution.Model.Scores(objective.Rows, context.Workers);
        if (folds.Count >= 2)
        {
            folds.Run(job =>
            {
                double[] heldOut = job.HeldOutScores(job.Solver.Solve(solution.Strengths));
                for (int i = 0; i < heldOut.Length; i++)
                {
                    scores[job.HeldOutRows[i]] = heldOut[i];
                }
            });
        }

        return Fit(HeldOutScores.Of(scores, context.Data.Rows), context.Workers);
    }

    /// <summary>Newton's method on the log-loss. Each class's target gives way by one row, which keeps the slope finite on separable scores.</summary>
    public static PlattScaling Fit(HeldOutScores rows, Workers workers)
    {
        double negatives = rows.SignedWeights.Sum(weight => Math.Max(0.0, -weight));
        double positives = rows.SignedWeights.Sum(weight => Math.Max(0.0, weight));
        double rowsPerWeight = Math.Max(1, rows.Scores.Length / (negatives + positives));
        double[] targets = [1 / ((rowsPerWeight * negatives) + 2), 1 - (1 / ((rowsPerWeight * positives) + 2))];
        double share = ((negatives * targets[0]) + (positives * targets[1])) / (negatives + positives);
        var flat = new PlattScaling(LeastSlope, Math.Log(share / (1 - share)));
        PlattScaling best = flat;
        Measure at = flat.MeasureOn(rows, targets);
        double length = 1;
        for (int step = 0; step < MostSteps && length * at.Decrement > 1e-10 * at.Loss; step++)
        {
            workers.ThrowIfCancelled();
            var next = new PlattScaling(best.Slope - (length * at.SlopeStep), best.Offset - (length * at.OffsetStep));
            Measure there = next.MeasureOn(rows, targets);
            (best, at, length) = there.Loss < at.Loss ? (next, there, 1) : (best, at, length / 2);
        }

        return best.Slope > LeastSlope ? best : flat;
    }

    [MethodImpl(Jit.Hot)]
    private Measure MeasureOn(HeldOutScores rows, double[] targets)
    {
        // An outlying score counts as a very sure one, so that it cannot decide the slope alone.
        const double Surest = 100;
        double loss = 0;
        double g0 = 0;
        double g1 = 0;
        double h00 = 0;
        double h01 = 0;
        double h11 = 0;
        for (int i = 0; i < rows.Scores.Length; i++)
        {
            double score = Math.Clamp(rows.Scores[i], -Surest, Surest);
            double weight = Math.Abs(rows.SignedWeights[i]);
            double target = targets[rows.SignedWeights[i] > 0 ? 1 : 0];
            (double value, double probability) = Logistic.At((Slope * score) + Offset, target);
            double residual = weight * (probability - target);
            double curvature = weight * probability * (1 - probability);
            loss += weight * value;
            g0 += residual;
            g1 += residual * score;
            h00 += curvature;
            h01 += curvature * score;
            h11 += curvature * score * score;
        }

        h11 += 1e-9 * h00;
        double determinant = (h00 * h11) - (h01 * h01);
        double offsetStep = ((h11 * g0) - (h01 * g1)) / determinant;
        double slopeStep = ((h00 * g1) - (h01 * g0)) / determinant;
        return new Measure(loss, slopeStep, offsetStep, (g0 * offsetStep) + (g1 * slopeStep));
    }

    private readonly record struct Measure(double Loss, double SlopeStep, double OffsetStep, double Decrement);
}
