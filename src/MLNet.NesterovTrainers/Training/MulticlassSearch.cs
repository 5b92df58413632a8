using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>Picks one strength for all classes, by the accuracy of their models together on stratified folds.</summary>
internal sealed class MulticlassSearch(ClassRows rows, NesterovLoss loss, Recipe recipe, ProblemContext context)
{
    /// <summary>Returns null if there is to be no search.</summary>
    public float? Choose()
    {
        NesterovTrainerOptions options = recipe.Options;
        if (options.RegularizationSearch == RegularizationSearch.None)
        {
            return null;
        }

        int[] present = [.. Enumerable.Range(0, rows.Counts.Length).Where(k => rows.Counts[k] > 0)];
        int folds = Math.Min(options.NumberOfFolds, rows.Counts.Max());
        if (folds < 2 || present.Length < 2)
        {
            context.Log.Warning($"Cross-validation needs two classes, and two rows of one of them. The default regularization is used.");
            return null;
        }

        float[][] ranges = context.SideBySide(rows.All, present.Length, (k, inner) => CandidatesOf(present[k], inner));
        float[] strengths = Strengths.Sequence(ranges.Max(range => range[0]), ranges.Min(range => range[^1]), Strengths.CandidateCount);
        int[] foldOf = Folds.Assign(rows.Classes, rows.Counts, folds, context.Settings.Seed);
        double[][] accuracies = [.. Enumerable.Range(0, folds).Select(fold => Accuracies(strengths, present, row => foldOf[row] == fold))];
        return strengths[CrossValidation.Pick(strengths, accuracies, options.RegularizationSearch, context.Log)];
    }

    private float[] CandidatesOf(int positive, ProblemContext inner)
    {
        using var arena = new Arena();
        using var problem = new Problem(rows.AgainstTheRest(positive, arena), loss, inner);
        return recipe.Candidates(problem);
    }

    /// <summary>The weighted accuracy on some rows, at each strength, of the models of the other rows.</summary>
    private double[] Accuracies(float[] strengths, int[] classes, Func<int, bool> isHeldOut)
    {
        using var memory = new Arena();
        RowSet heldOut = rows.All.Subset(memory, isHeldOut);
        int[] truth = [.. rows.Classes.Where((_, row) => isHeldOut(row))];
        (double Score, int Class)[][] best = Array.ConvertAll(strengths, _ => Array.ConvertAll(truth, _ => (double.NegativeInfinity, -1)));
        context.SideBySide(rows.All, classes.Length, (k, inner) =>
        {
            using var arena = new Arena();
            RowSet training = rows.AgainstTheRest(classes[k], arena).Subset(arena, row => !isHeldOut(row));
            using Problem problem = recipe.Prepare(new Problem(training, loss, inner));
            for (int s = 0; s < strengths.Length && training.CountOf(1) > 0; s++)
            {
                Vote(best[s], HeldOutScores.Of(problem.Solve(recipe.PenaltyAt(strengths[s])), heldOut, inner.Workers).Scores, classes[k]);
            }

            return k;
        });
        return Array.ConvertAll(best, votes => Enumerable.Range(0, truth.Length).Where(i => votes[i].Class == truth[i]).Sum(i => heldOut.SignedShare(heldOut.Examples[i])));
    }

    // A tie goes to the first class, as in ML.NET, whichever thread comes first.
    private static void Vote((double Score, int Class)[] best, double[] scores, int candidate)
    {
        lock (best)
        {
            for (int i = 0; i < scores.Length; i++)
            {
                if (scores[i] > best[i].Score || (scores[i] == best[i].Score && candidate < best[i].Class))
                {
                    best[i] = (scores[i], candidate);
                }
            }
        }
    }
}
