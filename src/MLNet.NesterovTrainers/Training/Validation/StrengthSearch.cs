using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>Picks one strength for a fit, of two classes or many, by cross-validation with the example and class weights of training.</summary>
internal static class StrengthSearch
{
    /// <summary>Returns the chosen one of the recipe's candidates, or null if there is to be no search.</summary>
    public static float? Choose(ClassObjectives objectives, FitContext context)
    {
        if (context.Options.RegularizationSearch == RegularizationSearch.None)
        {
            return null;
        }

        var folds = new Folds(objectives, context);
        if (!CanSearch(objectives, folds.Count, context))
        {
            return null;
        }

        float[] strengths = Candidates(objectives, context);
        IFoldJudge judge = objectives.IsBinary ? new RankingJudge(objectives, folds, strengths.Length) : new VotingJudge(objectives, folds, strengths.Length);
        folds.Run(job =>
        {
            for (int k = 0; k < strengths.Length; k++)
            {
                judge.Add(job, k, job.HeldOutScores(job.Solver.Solve(context.Recipe.StrengthsAt(strengths[k]))));
            }
        });
        return strengths[Pick(strengths, judge.Grades(), context)];
    }

    private static bool CanSearch(ClassObjectives objectives, int folds, FitContext context)
    {
        if (!objectives.IsBinary && (folds < 2 || objectives.Positives.Length < 2))
        {
            context.Log.Warning($"Cross-validation needs two classes, and two rows of one of them. The default regularization is used. {RowGroups.HowRowsCount}");
            return false;
        }

        if (folds < 2)
        {
            context.Log.Warning($"Cross-validation needs two rows of each class, and one class has {folds}. The default regularization is used. {RowGroups.HowRowsCount}");
            return false;
        }

        if (objectives.IsBinary && folds < context.Options.NumberOfFolds)
        {
            context.Log.Warning($"One class has only {folds} rows, so cross-validation uses {folds} folds instead of {context.Options.NumberOfFolds}. Its choice is uncertain. {RowGroups.HowRowsCount}");
        }

        return true;
    }

    /// <summary>A sequence that spans the candidates of every class.</summary>
    private static float[] Candidates(ClassObjectives objectives, FitContext context)
    {
        float[][] ranges = context.SideBySide(objectives.Positives.Length, (k, inner) =>
        {
            using var arena = new Arena();
            return context.Recipe.Candidates(objectives.Of(objectives.Positives[k], arena), inner);
        });
        return DefaultStrengths.Sequence(ranges.Max(range => range[0]), ranges.Min(range => range[^1]), DefaultStrengths.CandidateCount);
    }

    /// <summary>Applies the rule of the options to the grade of each fold at each strength.</summary>
    private static int Pick(float[] strengths, double[][] grades, FitContext context)
    {
        double[] means = [.. strengths.Select((_, k) => grades.Average(fold => fold[k]))];
        for (int k = 0; k < strengths.Length; k++)
        {
            context.Log.Detail($"Strength {strengths[k]:G4} has a cross-validated score of {means[k]:F4}.");
        }

        int best = Array.IndexOf(means, means.Max());
        double allowance = 0;
        if (context.Options.RegularizationSearch == RegularizationSearch.OneStandardError)
        {
            double variance = grades.Sum(fold => Math.Pow(fold[best] - means[best], 2)) / (grades.Length - 1);
            allowance = Math.Sqrt(variance / grades.Length);
        }

        int chosen = Array.FindIndex(means, mean => mean >= means[best] - allowance);
        context.Log.Info($"Cross-validation on {grades.Length} folds chose the strength {strengths[chosen]:G4}, with a score of {means[chosen]:F4}.");
        return chosen;
    }
}
