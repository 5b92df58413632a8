namespace MLNet.NesterovTrainers.Tool;

/// <summary>The top of the report: what the model predicts, and how good it is.</summary>
internal static class SummarySection
{
    // With fewer rows, the usual formula for the margin of a share is too rough.
    private const int LeastForMargin = 10;

    public static Html Of(ReportContent content)
    {
        Judgement judgement = content.Judgement;
        Html task = judgement.Classes.Length == 2
            ? Html.Of($"whether {Html.Name(content.Rows.LabelName)} is {Html.Quoted(judgement.Classes[0])}")
            : Html.Of($"{Html.Name(content.Rows.LabelName)}, which has {judgement.Classes.Length:N0} classes");
        string weights = judgement.Weights is null ? "" : " Each counts by its weight, in the tables too.";
        return Html.Of($"""
            <p>The model predicts {task}. {content.HowJudged}</p>
            <h2>How good is it?</h2>
            <div class="tiles">{TilesOf(judgement)}</div>
            {VerdictOf(content)}
            <p class="small">These figures come from {Wording.Rows(judgement.Rows)}.{weights}
            {MarginOf(judgement)} {LogLossOf(judgement)}</p>
            """);
    }

    private static IEnumerable<Html> TilesOf(Judgement judgement)
    {
        static Html Tile(string figure, FormattableString meaning) =>
            Html.Of($"<div><b>{figure}</b>{Html.Of(meaning)}</div>");

        Html commonest = Html.Quoted(judgement.Classes[judgement.CommonestClass]);
        string baseline = Excerpt.Percent(judgement.BaselineAccuracy);
        yield return Tile(Excerpt.Percent(judgement.Accuracy), $"of its predictions are right");
        yield return Tile(baseline, $"would be right by always guessing {commonest}");
        if (judgement.Classes.Length != 2)
        {
            yield break;
        }

        Html positive = Html.Quoted(judgement.Classes[0]);
        Outcome outcome = judgement.Confusion().OutcomeOf(0);
        if (outcome.Positives > 0)
        {
            yield return Tile(Excerpt.Percent(outcome.Recall), $"of the rows that are {positive} are caught");
        }

        if (outcome.Flagged > 0)
        {
            yield return Tile(Excerpt.Percent(outcome.Precision), $"of the rows that it calls {positive} really are");
        }

        if (judgement.Auc is double auc and not double.NaN)
        {
            yield return Tile($"{auc:F3}", $"AUC, or how well it ranks the rows: 0.5 is chance, and 1 is perfect");
        }
    }

    private static Html VerdictOf(ReportContent content)
    {
        double wrong = 1 - content.Judgement.Accuracy;
        double wrongByGuessing = 1 - content.Judgement.BaselineAccuracy;
        if (wrongByGuessing is not > 0)
        {
            return Html.Of($"<p>These rows do not have two different classes, so they say little of the model.</p>");
        }

        Html cost = content.CostOfMiss is double ofMiss
            ? Html.Of($"<p><b>{Figures.CostOf(content.Judgement, ofMiss)}</b></p>")
            : Html.Empty;
        if (wrong < wrongByGuessing)
        {
            string avoided = Excerpt.Percent(1 - (wrong / wrongByGuessing));
            return Html.Of($"{cost}<p>It makes {avoided} fewer mistakes than always guessing the commonest class.</p>");
        }

        // Such a model makes more mistakes on purpose, so its accuracy is no verdict.
        if (content.CostOfMiss is not null)
        {
            return cost;
        }

        string excuse = content.Threshold is null
            ? ""
            : " That can be intended, because its threshold was set to weigh a miss against a false alarm.";
        return Html.Of($"<p><b>It is right no more often than always guessing the commonest class.</b>{excuse}</p>");
    }

    /// <summary>Twice the standard error of the accuracy, which holds the truth about 19 times in 20.</summary>
    private static string MarginOf(Judgement judgement)
    {
        double accuracy = judgement.Accuracy;
        double rows = judgement.EffectiveRows;
        if (rows * Math.Min(accuracy, 1 - accuracy) is not >= LeastForMargin)
        {
            return "";
        }

        double margin = 2 * Math.Sqrt(accuracy * (1 - accuracy) / rows);
        return $"By chance alone, the share of right predictions may be off by {100 * margin:G2} percentage points.";
    }

    private static string LogLossOf(Judgement judgement) => double.IsNaN(judgement.LogLoss)
        ? ""
        : $"The log-loss, where lower is better, is {judgement.LogLoss:F3}, "
            + $"against {judgement.BaselineLogLoss:F3} for knowing only how common each class is.";
}
