namespace MLNet.NesterovTrainers.Tool;

/// <summary>Says how good a model is, beside always guessing the commonest class.</summary>
internal static class Figures
{
    public static IEnumerable<string> Of(Judgement judgement, double? costOfMiss)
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

        if (costOfMiss is double cost)
        {
            yield return CostOf(judgement, cost);
        }
    }

    public static string CostOf(Judgement judgement, double costOfMiss)
    {
        Outcome outcome = judgement.Confusion().OutcomeOf(0);
        return $"With a miss as bad as {Excerpt.Of(costOfMiss)} false alarms, its mistakes cost "
            + $"{Wording.Amount(outcome.Cost(costOfMiss))}. Flagging every row or none costs at least "
            + $"{Wording.Amount(outcome.CostOfGuessing(costOfMiss))}.";
    }

    private static string Row(string name, string ofModel, string ofGuess) => $"  {name,-9}{ofModel,7}   {ofGuess}";
}
