using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>A report is about exact scores, and ML.NET scores in floats. The two part where large terms cancel, as with Unix times.</summary>
internal static class FloatScoring
{
    private const double FloatRounding = 6e-8;

    // A change of the objective by less than this share of the tolerance, or than the precision of any model, is not worth a word.
    private const double NoticedShare = 0.1;
    private const double LeastNoticed = 1e-6;

    /// <summary>If scoring in floats breaks the tolerance, returns the objective that it gives and the column with the largest terms.</summary>
    [MethodImpl(Jit.Hot)]
    public static (double Objective, int Column)? FindFault(Objective objective, Solution solution, FitContext context)
    {
        Certificate exact = solution.Certificate;
        double tolerance = context.Settings.Tolerance;
        double noticed = Math.Max(NoticedShare * tolerance * exact.Objective, LeastNoticed);

        // The terms of a score sum to at most ‖w‖·‖x‖. That is quick to find, and clears nearly every model.
        ReadOnlySpan<float> weights = solution.Model.Weights;
        double size = Math.Abs(solution.Model.Bias);
        double mostTerms = Math.Sqrt(VectorKernels.SquaredNorm(weights) * objective.Statistics.TotalMeanSquare);
        if (FloatRounding * (size + mostTerms) < noticed)
        {
            return null;
        }

        double largest = 0;
        int column = -1;
        ReadOnlySpan<double> squares = objective.Statistics.MeanSquare.Span;
        for (int j = 0; j < weights.Length; j++)
        {
            double term = Math.Abs(weights[j]) * Math.Sqrt(squares[j]);
            size += term;
            if (term > largest)
            {
                largest = term;
                column = j;
            }
        }

        if (column < 0 || FloatRounding * size < noticed)
        {
            return null;
        }

        using var arena = new Arena();
        Iterate model = solution.Model.ToIterate(arena);
        double LossOf(Buffer<double> scores) => RowScores.MeanLoss(scores, objective.Rows, objective.Loss);

        Workers workers = context.Workers;
        double change = LossOf(RowScores.InFloats(model, objective.Rows, arena, workers.Cancellation)) - LossOf(RowScores.Of(model, objective.Rows, arena, workers));
        Certificate scored = exact with { Objective = exact.Objective + change };
        if (change <= noticed || scored.IsWithin(tolerance))
        {
            return null;
        }

        return (scored.Objective, column);
    }
}
