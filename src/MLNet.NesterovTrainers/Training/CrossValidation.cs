namespace MLNet.NesterovTrainers.Training;

/// <summary>
/// Picks the strength of a penalty by the mean of accuracy and AUC on stratified folds, with the example and class weights of training.
/// Accuracy alone cannot tell a good model from a constant one where one class is rare.
/// </summary>
internal static class CrossValidation
{
    // Scores that span less than this are in an order that is of no use, and that the tolerance does not fix.
    private const double LeastSpan = 0.1;

    /// <summary>Returns the chosen one of the recipe's candidates, or null if there is to be no search.</summary>
    public static float? Choose(Problem problem, Recipe recipe)
    {
        NesterovTrainerOptions options = recipe.Options;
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

        float[] strengths = recipe.Candidates(problem);
        double[][] scores = new Folds(problem, folds).Run(recipe, (training, heldOut) => strengths
            .Select(strength => HeldOutScores.Of(training.Solve(recipe.PenaltyAt(strength)), heldOut, training.Context.Workers))
            .Select(scored => (scored.Accuracy(problem.Rows.ShareOf(1)) + (scored.Scores.Max() - scored.Scores.Min() < LeastSpan ? 0.5 : scored.AreaUnderCurve())) / 2)
            .ToArray());
        return strengths[Pick(strengths, scores, options.RegularizationSearch, log)];
    }

    /// <summary>Applies the rule to the score of each fold at each strength.</summary>
    public static int Pick(float[] strengths, double[][] scores, RegularizationSearch rule, TrainingLog log)
    {
        double[] means = [.. strengths.Select((_, k) => scores.Average(fold => fold[k]))];
        for (int k = 0; k < strengths.Length; k++)
        {
            log.Detail($"Strength {strengths[k]:G4} has a cross-validated score of {means[k]:F4}.");
        }

        int best = Array.IndexOf(means, means.Max());
        double variance = scores.Sum(fold => Math.Pow(fold[best] - means[best], 2)) / (scores.Length - 1);
        double allowance = rule == RegularizationSearch.OneStandardError ? Math.Sqrt(variance / scores.Length) : 0;
        int chosen = Array.FindIndex(means, mean => mean >= means[best] - allowance);
        log.Info($"Cross-validation on {scores.Length} folds chose the strength {strengths[chosen]:G4}, with a score of {means[chosen]:F4}.");
        return chosen;
    }
}
