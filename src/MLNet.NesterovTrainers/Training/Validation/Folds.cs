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
internal sealed record FoldJob(int Fold, int Positive, Objective Whole, ObjectiveSolver Solver, RowSet HeldOut, int[] HeldOutRows)
{
    public double[] HeldOutScores(Solution solution) => solution.Model.Scores(HeldOut, Solver.Context.Workers);
}

/// <summary>Stratified, seeded folds of a fit's rows, in which each of the <see cref="RowGroups"/> stays together.</summary>
internal sealed class Folds
{
    private readonly ClassObjectives _objectives;
    private readonly FitContext _context;
    private readonly int[] _foldOf;

    public Folds(ClassObjectives objectives, FitContext context)
    {
        _objectives = objectives;
        _context = context;

        Groups = new RowGroups(context.Data, objectives, context.Workers.Cancellation);

        // Each fold of two classes needs both. Among many classes, a rare one must not cost the others their folds.
        Count = Math.Min(context.Options.NumberOfFolds, objectives.IsBinary ? Groups.CountWithClass.Min() : Groups.CountWithClass.Max());
        int[] foldOfGroup = Assign(Groups.RarestClass, objectives.Counts.Length, Math.Max(1, Count), context.Settings.Seed);
        _foldOf = Array.ConvertAll(Groups.GroupOf, group => foldOfGroup[group]);
    }

    /// <summary>The folds that are asked for, or as many as the rows allow. Below 2 there are none.</summary>
    public int Count { get; }

    public RowGroups Groups { get; }

    /// <summary>Deals the items of each class out to the folds in a random order.</summary>
    public static int[] Assign(int[] classes, int classCount, int folds, int seed)
    {
        int[] order = [.. Enumerable.Range(0, classes.Length)];
        new SplitMix(seed).Shuffle(order.AsSpan());
        int[] foldOf = new int[classes.Length];
        int[] countOfClass = new int[classCount];
        Array.ForEach(classes, label => countOfClass[label]++);

        // Each class goes on from the fold where the one before it stopped, which keeps the folds equal.
        int[] dealt = new int[classCount];
        for (int k = 1; k < dealt.Length; k++)
        {
            dealt[k] = dealt[k - 1] + countOfClass[k - 1];
        }

        foreach (int item in order)
        {
            foldOf[item] = dealt[classes[item]]++ % folds;
        }

        return foldOf;
    }

    /// <summary>The numbers of a fold's rows.</summary>
    public int[] RowsOf(int fold) => [.. Enumerable.Range(0, _foldOf.Length).Where(row => _foldOf[row] == fold)];

    /// <summary>Whether the models of a fold learn from a row.</summary>
    public bool Trains(int row, int fold) => _foldOf[row] != fold || Groups.IsCommon[row];

    /// <summary>Runs a job for each fold of each class's objective, side by side. One of many classes that has no rows in the other folds is passed over.</summary>
    public void Run(Action<FoldJob> job)
    {
        int[] positives = _objectives.Positives;
        int[][] rowsOf = [.. Enumerable.Range(0, Count).Select(RowsOf)];
        _context.SideBySide(Count * positives.Length, (number, context) =>
        {
            int fold = number / positives.Length;
            int positive = positives[number % positives.Length];
            using var arena = new Arena();
            Objective whole = _objectives.Of(positive, arena);
            Objective training = whole with { Rows = whole.Rows.Subset(arena, row => Trains(row, fold)) };
            if (_objectives.IsBinary || training.Rows.CountOf(1) > 0)
            {
                using var solver = new ObjectiveSolver(context.Recipe.ChooseColumns(training, context), context);
                job(new FoldJob(fold, positive, whole, solver, whole.Rows.Subset(arena, row => _foldOf[row] == fold), rowsOf[fold]));
            }

            return number;
        });
    }
}
