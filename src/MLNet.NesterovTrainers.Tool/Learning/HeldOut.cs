namespace MLNet.NesterovTrainers.Tool;

/// <summary>How a recipe does on rows that had no part in its terms, weights, probabilities or threshold.</summary>
/// <param name="Judgement">The predictions for those rows.</param>
/// <param name="HowJudged">Which rows they were, as a sentence.</param>
internal sealed record HeldOut(Judgement Judgement, string HowJudged)
{
    // Each fold costs one more fit. With this many rows, an accuracy is known to about one point.
    private const int EnoughRows = 1000;

    /// <param name="table">All the rows.</param>
    /// <param name="recipe">How to learn.</param>
    /// <param name="usesEveryFold">False to stop once enough rows have been judged.</param>
    /// <param name="progress">Is told of each fit.</param>
    public static HeldOut Judge(LabelledTable table, Recipe recipe, bool usesEveryFold, ProgressLines progress)
    {
        int[][] folds = Folds.Of(table);
        int used = 1;
        while (used < folds.Length && (usesEveryFold || folds.Take(used).Sum(fold => fold.Length) < EnoughRows))
        {
            used++;
        }

        var answers = new Answers(table.Classes);
        for (int fold = 0; fold < used; fold++)
        {
            progress.Stage = $"Learning without the held-out rows, fit {fold + 1} of {used}";
            LabelledTable rest = table.Subset([.. Enumerable.Range(0, table.Labels.Length).Except(folds[fold])]);
            Scorecard card = Learner.Fit(rest, recipe, warnings: []);
            answers.Add(card, table.Subset(folds[fold]));
        }

        Judgement judgement = answers.ToJudgement();
        string how = used == folds.Length
            ? $"Judged on all {judgement.Rows:N0} rows in {used} folds, each by a model that had not seen it."
            : $"Judged on {judgement.Rows:N0} held-out rows, by a model that had not seen them.";
        return new HeldOut(judgement, $"{how} The saved model has learnt from all the rows.");
    }
}
