using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>Picks the strength of a penalty by the accuracy on stratified folds, with the example and class weights of training.</summary>
internal static class CrossValidation
{
    /// <summary>Returns the chosen one of the candidates, which come strongest first; or null if there is to be no search.</summary>
    public static float? Choose(Problem problem, NesterovTrainerOptions options, Func<float[]> candidates, Func<float, Penalty> penaltyAt)
    {
        if (options.RegularizationSearch == RegularizationSearch.None)
        {
            return null;
        }

        TrainingLog log = problem.Context.Log;
        int rarer = Math.Min(problem.Rows.CountOf(0), problem.Rows.CountOf(1));
        int folds = Math.Min(options.NumberOfFolds, rarer);
        if (folds < 2)
        {
            log.Warning($"Cross-validation needs two rows of each class, and one class has {rarer}. The default regularization is used.");
            return null;
        }

        if (folds < options.NumberOfFolds)
        {
            log.Warning($"One class has only {rarer} rows, so cross-validation uses {folds} folds instead of {options.NumberOfFolds}. Its choice is uncertain.");
        }

        float[] strengths = candidates();
        int[] foldOf = AssignFolds(problem.Rows, folds, problem.Context.Settings.Seed);
        double[][] accuracies = [.. Enumerable.Range(0, folds).Select(fold => ScoreFold(problem, foldOf, fold, Array.ConvertAll(strengths, penaltyAt.Invoke)))];
        double[] means = [.. strengths.Select((_, k) => accuracies.Average(fold => fold[k]))];
        for (int k = 0; k < strengths.Length; k++)
        {
            log.Detail($"Strength {strengths[k]:G4} has a cross-validated accuracy of {means[k]:F4}.");
        }

        int chosen = Pick(accuracies, means, options.RegularizationSearch);
        log.Info($"Cross-validation on {folds} folds chose the strength {strengths[chosen]:G4}, with an accuracy of {means[chosen]:F4}.");
        return strengths[chosen];
    }

    /// <summary>Deals each class out to the folds in a random order.</summary>
    internal static int[] AssignFolds(RowSet rows, int folds, int seed)
    {
        int[] order = [.. Enumerable.Range(0, rows.Count)];
        new SplitMix(seed).Shuffle(order.AsSpan());
        int[] foldOf = new int[rows.Count];
        int[] dealt = [0, rows.CountOf(0)];
        foreach (int row in order)
        {
            foldOf[row] = dealt[rows.Examples[row].Class]++ % folds;
        }

        return foldOf;
    }

    private static int Pick(double[][] accuracies, double[] means, RegularizationSearch rule)
    {
        int best = Array.IndexOf(means, means.Max());
        double variance = accuracies.Sum(fold => Math.Pow(fold[best] - means[best], 2)) / (accuracies.Length - 1);
        double allowance = rule == RegularizationSearch.OneStandardError ? Math.Sqrt(variance / accuracies.Length) : 0;
        return Array.FindIndex(means, mean => mean >= means[best] - allowance);
    }

    private static double[] ScoreFold(Problem whole, int[] foldOf, int fold, Penalty[] penalties)
    {
        using var arena = new Arena();
        using var problem = new Problem(whole.Rows.Subset(arena, row => foldOf[row] != fold), whole.Context, whole.Profile);
        var model = new Iterate(whole.Rows.Width, arena);
        return Array.ConvertAll(penalties, penalty =>
        {
            Solution solution = problem.Solve(penalty);
            model.CopyFrom(solution.Weights, solution.Bias);
            return Accuracy(model, whole.Rows, foldOf, fold, whole.Context.Workers.Cancellation);
        });
    }

    [MethodImpl(Jit.Hot)]
    private static double Accuracy(Iterate model, RowSet rows, int[] foldOf, int fold, CancellationToken cancellation)
    {
        using RowReader reader = rows.OpenReader();
        (double right, double total) = (0, 0);
        for (int i = 0; i < rows.Count; i++)
        {
            if (foldOf[i] == fold)
            {
                cancellation.ThrowIfCancellationRequested();
                Example example = rows.Examples[i];
                double share = Math.Abs(rows.SignedShare(example));
                right += (reader.Load(example.Row).Dot(model.Weights) + model.Bias > 0) == (example.Class == 1) ? share : 0;
                total += share;
            }
        }

        return right / total;
    }
}
