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
    public static (double Objective, int Column)? FindFault(Problem problem, Solution solution)
    {
        double size = Math.Abs(solution.Bias);
        double largest = 0;
        int column = -1;
        for (int j = 0; j < solution.Weights.Length; j++)
        {
            double term = solution.Weights[j] == 0 ? 0 : Math.Abs(solution.Weights[j]) * Math.Sqrt(problem.Statistics.MeanSquare[j]);
            size += term;
            if (term > largest)
            {
                largest = term;
                column = j;
            }
        }

        Certificate exact = solution.Certificate;
        double tolerance = problem.Context.Settings.Tolerance;
        double noticed = Math.Max(NoticedShare * tolerance * exact.Objective, LeastNoticed);
        if (column < 0 || FloatRounding * size < noticed)
        {
            return null;
        }

        using var arena = new Arena();
        Iterate model = solution.ToIterate(arena);
        double LossOf(Buffer<double> scores) => RowScores.MeanLoss(scores, problem.Rows, problem.Loss);

        Workers workers = problem.Context.Workers;
        double change = LossOf(RowScores.InFloats(model, problem.Rows, arena, workers.Cancellation)) - LossOf(RowScores.Of(model, problem.Rows, arena, workers));
        Certificate scored = exact with { Objective = exact.Objective + change };
        if (change <= noticed || scored.IsWithin(tolerance))
        {
            return null;
        }

        return (scored.Objective, column);
    }
}
