using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>
/// Picks one strength for a fit, of two classes or many, by cross-validation with the example and class weights of
/// training.
/// </summary>
internal static class StrengthSearch
{
    private const string HowRowsCount = "Copies of a row, and rows with one sampling key, count as one.";
    private const string UsesDefault = $"The default regularization is used. {HowRowsCount}";

    /// <summary>Returns the chosen one of the recipe's candidates, or null if there is to be no search.</summary>
    public static float? Choose(ClassObjectives objectives, Recipe recipe, FitContext context)
    {
        if (context.Options.RegularizationSearch == RegularizationSearch.None)
        {
            return null;
        }

        Folds folds = context.Folds;
        if (!CanSearch(objectives, folds.Count, context))
        {
            return null;
        }

        float[] strengths = Candidates(objectives, recipe, context);
        IFoldJudge judge = objectives.IsBinary
            ? new RankingJudge(objectives, folds, strengths.Length)
            : new VotingJudge(objectives, folds, strengths.Length);
        Penalty[] path = Array.ConvertAll(strengths, recipe.StrengthsAt);
        var fits = new FoldFits(objectives, recipe, context);
        fits.Run(_ => path, (job, step, solution) => judge.Add(job, step, job.ScoreHeldOut(solution)));
        return strengths[Pick(strengths, judge.Grades(), context)];
    }

    /// <summary>The place of the strength that a rule chooses.</summary>
    /// <param name="rule">The rule.</param>
    /// <param name="grades">For each fold, its grade at each strength, strongest first.</param>
    public static int ApplyRule(RegularizationSearch rule, double[][] grades)
    {
        double[] means = MeanGrades(grades);
        int best = Array.IndexOf(means, means.Max());
        double allowance = 0;
        if (rule == RegularizationSearch.OneStandardError)
        {
            double variance = grades.Sum(fold => Math.Pow(fold[best] - means[best], 2)) / (grades.Length - 1);
            allowance = Math.Sqrt(variance / grades.Length);
        }

        return Array.FindIndex(means, mean => mean >= means[best] - allowance);
    }

    private static double[] MeanGrades(double[][] grades) =>
        [.. grades[0].Select((_, k) => grades.Average(fold => fold[k]))];

    private static bool CanSearch(ClassObjectives objectives, int folds, FitContext context)
    {
        if (!objectives.IsBinary && (folds < 2 || objectives.Positives.Length < 2))
        {
            context.Log.Warning($"Cross-validation needs two classes, and two rows of one of them. {UsesDefault}");
            return false;
        }

        if (folds < 2)
        {
            context.Log.Warning(
                $"Cross-validation needs two rows of each class, and one class has {folds}. {UsesDefault}");
            return false;
        }

        if (objectives.IsBinary && folds < context.Options.NumberOfFolds)
        {
            string fewer = $"cross-validation uses {folds} folds instead of {context.Options.NumberOfFolds}";
            context.Log.Warning(
                $"One class has only {folds} rows, so {fewer}. Its choice is uncertain. {HowRowsCount}");
        }

        return true;
    }

    /// <summary>A sequence that spans the candidates of every class.</summary>
    private static float[] Candidates(ClassObjectives objectives, Recipe recipe, FitContext context)
    {
        float[][] ranges = context.SideBySide(objectives.Positives.Length, (k, inner) =>
        {
            using var arena = new Arena();
            return recipe.Candidates(objectives.Of(objectives.Positives[k], arena), inner);
        });
        float strongest = ranges.Max(range => range[0]);
        float weakest = ranges.Min(range => range[^1]);
        return DefaultStrengths.Sequence(strongest, weakest, DefaultStrengths.CandidateCount);
    }

    /// <summary>Applies the rule of the options, and logs the grades and the choice.</summary>
    private static int Pick(float[] strengths, double[][] grades, FitContext context)
    {
        double[] means = MeanGrades(grades);
        for (int k = 0; k < strengths.Length; k++)
        {
            context.Log.Detail($"Strength {strengths[k]:G4} has a cross-validated score of {means[k]:F4}.");
        }

        int chosen = ApplyRule(context.Options.RegularizationSearch, grades);
        float strength = strengths[chosen];
        double score = means[chosen];
        context.Log.Info(
            $"Cross-validation on {grades.Length} folds chose the strength {strength:G4}, with a score of {score:F4}.");
        return chosen;
    }
}
