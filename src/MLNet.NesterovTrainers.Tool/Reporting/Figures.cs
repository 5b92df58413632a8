namespace MLNet.NesterovTrainers.Tool;

/// <summary>Says how good a model is, beside always guessing the commonest class.</summary>
internal static class Figures
{
    public static IEnumerable<string> Of(Judgement judgement)
    {
        string commonest = Excerpt.Quoted(judgement.Classes[judgement.CommonestClass]);
        yield return Row("", "model", $"always {commonest}");
        yield return Row("accuracy", Excerpt.Percent(judgement.Accuracy), Excerpt.Percent(judgement.BaselineAccuracy));
        if (judgement.Auc is var auc && !double.IsNaN(auc))
        {
            yield return Row("AUC", $"{auc:F3}", $"{0.5:F3}");
        }

        yield return Row("log-loss", $"{judgement.LogLoss:F3}", $"{judgement.BaselineLogLoss:F3}");
        if (judgement.Classes.Length == 2 && judgement.Confusion().OutcomeOf(0) is { Positives: > 0 } outcome)
        {
            string positive = Excerpt.Quoted(judgement.Classes[0]);
            yield return outcome.Flagged == 0
                ? $"It predicts {positive} for no row. To find some, train with --threshold or --cost-of-miss."
                : $"It finds {Excerpt.Percent(outcome.Recall)} of the rows of {positive}. "
                    + $"Where it predicts {positive}, it is right in {Excerpt.Percent(outcome.Precision)}.";
        }
    }

    private static string Row(string name, string ofModel, string ofGuess) => $"  {name,-9}{ofModel,7}   {ofGuess}";
}
