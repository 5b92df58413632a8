using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>The work on one fold of one class's objective.</summary>
/// <param name="Fold">The number of the fold.</param>
/// <param name="Positive">The class.</param>
/// <param name="Whole">The class's objective on all rows.</param>
/// <param name="Solver">Solves the objective on the other folds, with its columns chosen from those alone.</param>
/// <param name="HeldOut">The fold's own rows.</param>
/// <param name="HeldOutRows">The number of each of those among all the rows.</param>
internal sealed record FoldJob(
    int Fold, int Positive, Objective Whole, ObjectiveSolver Solver, RowSet HeldOut, int[] HeldOutRows)
{
    /// <summary>
    /// Runs a job for each of the fit's folds and each class's objective, side by side.
    /// One of many classes that has no rows in the other folds is passed over.
    /// </summary>
    public static void RunAll(ClassObjectives objectives, FitContext fit, Action<FoldJob> job)
    {
        Folds folds = fit.Folds;
        int[] positives = objectives.Positives;
        int[][] rowsOf = [.. Enumerable.Range(0, folds.Count).Select(folds.RowsOf)];
        fit.SideBySide(folds.Count * positives.Length, (number, context) =>
        {
            int fold = number / positives.Length;
            int positive = positives[number % positives.Length];
            using var arena = new Arena();
            Objective whole = objectives.Of(positive, arena);
            Objective training = whole with { Rows = whole.Rows.Subset(arena, row => folds.Trains(row, fold)) };
            if (objectives.IsBinary || training.Rows.CountOf(1) > 0)
            {
                using var solver = new ObjectiveSolver(context.Recipe.ChooseColumns(training, context), context);
                RowSet heldOut = whole.Rows.Subset(arena, row => folds.HoldsOut(row, fold));
                job(new FoldJob(fold, positive, whole, solver, heldOut, rowsOf[fold]));
            }

            return number;
        });
    }

    public double[] HeldOutScores(Solution solution) => solution.Model.Scores(HeldOut, Solver.Context.Workers);
}
