using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>One fold of one class's objective.</summary>
/// <param name="Fold">The number of the fold.</param>
/// <param name="Positive">The class.</param>
/// <param name="AllRows">All rows, with that class as the positive one.</param>
/// <param name="Training">The class's objectives on the other folds, with columns chosen from those alone.</param>
/// <param name="HeldOut">The fold's own rows.</param>
/// <param name="HeldOutRows">The number of each of those among all the rows.</param>
/// <param name="Workers">The job's share of the threads.</param>
internal sealed record FoldJob(
    int Fold,
    int Positive,
    RowSet AllRows,
    ObjectiveFamily Training,
    RowSet HeldOut,
    int[] HeldOutRows,
    Workers Workers)
{
    /// <summary>A model's score of every row.</summary>
    public double[] ScoreAllRows(Solution solution) =>
        solution.ScoresOfAllRows ?? solution.Model.Scores(AllRows, Workers);

    /// <summary>A model's scores of the fold's own rows.</summary>
    public double[] ScoreHeldOut(Solution solution) => solution.ScoresOfAllRows is { } scores
        ? Array.ConvertAll(HeldOutRows, row => scores[row])
        : solution.Model.Scores(HeldOut, Workers);
}
