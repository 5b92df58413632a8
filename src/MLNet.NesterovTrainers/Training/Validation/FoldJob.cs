using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>The work on one fold of one class's objective.</summary>
/// <param name="Fold">The number of the fold.</param>
/// <param name="Positive">The class.</param>
/// <param name="AllRows">All rows, with that class as the positive one.</param>
/// <param name="Training">The class's objectives on the other folds, with columns chosen from those alone.</param>
/// <param name="Solver">Solves those, each from the one before.</param>
/// <param name="HeldOut">The fold's own rows.</param>
/// <param name="HeldOutRows">The number of each of those among all the rows.</param>
internal sealed record FoldJob(
    int Fold,
    int Positive,
    RowSet AllRows,
    ObjectiveFamily Training,
    ObjectiveSolver Solver,
    RowSet HeldOut,
    int[] HeldOutRows)
{
    /// <summary>
    /// Runs a job for each of the fit's folds and each class's objective, side by side.
    /// One of many classes that has no rows in the other folds is passed over.
    /// </summary>
    public static void RunAll(ClassObjectives objectives, Recipe recipe, FitContext fit, Action<FoldJob> job)
    {
        Folds folds = fit.Folds;
        int[] positives = objectives.Positives;
        int[][] rowsOf = [.. Enumerable.Range(0, folds.Count).Select(folds.RowsOf)];
        fit.SideBySide(folds.Count * positives.Length, (number, context) =>
        {
            int fold = number / positives.Length;
            int positive = positives[number % positives.Length];
            using var arena = new Arena();
            ObjectiveFamily whole = objectives.Of(positive, arena);
            ObjectiveFamily training = whole with { Rows = whole.Rows.Subset(arena, row => folds.Trains(row, fold)) };
            if (objectives.IsBinary || training.Rows.CountOf(1) > 0)
            {
                training = recipe.ChooseColumns(training, context);
                using var solver = new ObjectiveSolver(context);
                RowSet heldOut = whole.Rows.Subset(arena, row => folds.HoldsOut(row, fold));
                job(new FoldJob(fold, positive, whole.Rows, training, solver, heldOut, rowsOf[fold]));
            }

            return number;
        });
    }

    /// <summary>Fits the fold's model at some strengths, and gives its scores of some rows.</summary>
    public double[] FitAndScore(Penalty strengths, RowSet rows) =>
        Solver.Solve(Training.At(strengths)).Model.Scores(rows, Solver.Context.Workers);
}
