using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>Stratified, seeded folds of a problem's rows.</summary>
internal sealed class Folds
{
    private readonly Problem _whole;
    private readonly int[] _foldOf;

    public Folds(Problem whole, int count)
    {
        RowSet rows = whole.Rows;
        int[] classes = [.. Enumerable.Range(0, rows.Count).Select(row => rows.Examples[row].Class)];
        _whole = whole;
        Count = count;
        _foldOf = Assign(classes, [rows.CountOf(0), rows.CountOf(1)], count, whole.Context.Settings.Seed);
    }

    public int Count { get; }

    /// <summary>Deals each class out to the folds in a random order.</summary>
    public static int[] Assign(int[] classes, int[] rowsOfClass, int folds, int seed)
    {
        int[] order = [.. Enumerable.Range(0, classes.Length)];
        new SplitMix(seed).Shuffle(order.AsSpan());
        int[] foldOf = new int[classes.Length];
        int[] dealt = new int[rowsOfClass.Length];
        for (int k = 1; k < dealt.Length; k++)
        {
            dealt[k] = dealt[k - 1] + rowsOfClass[k - 1];
        }

        foreach (int row in order)
        {
            foldOf[row] = dealt[classes[row]]++ % folds;
        }

        return foldOf;
    }

    /// <summary>Runs a job for each fold, side by side. It is given the prepared problem on the other folds, and the fold's own rows.</summary>
    public T[] Run<T>(Recipe recipe, Func<Problem, RowSet, T> job) => _whole.Context.SideBySide(_whole.Rows, Count, (fold, context) =>
    {
        using var arena = new Arena();
        using Problem training = recipe.Prepare(new Problem(_whole.Rows.Subset(arena, row => _foldOf[row] != fold), _whole.LossKind, context));
        return job(training, _whole.Rows.Subset(arena, row => _foldOf[row] == fold));
    });
}
