namespace MLNet.NesterovTrainers.Tool;

/// <summary>What each threshold catches and costs. Only a model of two classes with probabilities has this.</summary>
internal static class ThresholdSection
{
    private static readonly double[] Usual = [0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9];
    private static readonly double[] ForARareClass = [0.001, 0.002, 0.005, 0.01, 0.02];

    public static Html Of(ReportContent content)
    {
        Judgement judgement = content.Judgement;
        Outcome inUse = judgement.Confusion().OutcomeOf(0);
        if (judgement.Thresholds() is not { } curve || inUse.Positives == 0)
        {
            return Html.Empty;
        }

        double? threshold = content.Threshold ?? ThresholdOf(content.Card);
        string cost = content.CostOfMiss is double costOfMiss
            ? $"In the last column, a false alarm costs 1 and a miss costs {Excerpt.Of(costOfMiss)}."
            : "Which is best depends on what a miss costs beside a false alarm.";
        return Html.Of($"""
            <h2>What does each threshold catch and cost?</h2>
            <p>The model gives each row a probability of {Html.Quoted(judgement.Classes[0])}, and flags the row if that
            is above a threshold. There are {Wording.Amount(inUse.Positives)} such cases to catch among
            {Wording.Amount(inUse.Total)}. A lower threshold catches more of them, and raises more false alarms.
            {cost}</p>
            <div class="beside thresholds">
            {Svg.FigureOf(JudgementPlots.OfThresholds(curve, threshold))}
            {TableOf(curve, threshold, inUse, content.CostOfMiss)}
            </div>
            """);
    }

    /// <summary>The probability at the card's own threshold, which is a score. It is often not 50%.</summary>
    private static double? ThresholdOf(Scorecard card)
    {
        var unit = new EffectUnit(card);
        return unit.IsProbability && card.ProbabilitySlope > 0 ? unit.Of(card.Threshold) / 100 : null;
    }

    private static Html TableOf(ThresholdCurve curve, double? used, Outcome inUse, double? costOfMiss)
    {
        string[] headings = ["Threshold", "Flagged", "Caught", "Share caught", "Missed", "False alarms", "Flags right"];
        var table = new HtmlTable(nameColumns: 1, costOfMiss is null ? [.. headings] : [.. headings, "Cost"]);
        object[] CellsOf(string name, Outcome outcome) =>
        [
            name,
            Wording.Amount(outcome.Flagged),
            Wording.Amount(outcome.Caught),
            Excerpt.Percent(outcome.Recall),
            Wording.Amount(outcome.Missed),
            Wording.Amount(outcome.FalseAlarms),
            Excerpt.Percent(outcome.Precision),
            .. costOfMiss is double cost ? [Wording.Amount(outcome.Cost(cost))] : Array.Empty<string>(),
        ];

        // The row in use shows the predictions themselves, so that it agrees with the rest of the report.
        double share = inUse.Positives / inUse.Total;
        IEnumerable<double> others = ForARareClass.Where(each => each >= share / 4 && share < 0.05).Concat(Usual);
        string? usedName = used is null ? null : Wording.RoundPercent(used.Value);
        others = others.Where(each => Wording.RoundPercent(each) != usedName);
        foreach (double threshold in (used is null ? others : others.Append(used.Value)).Order())
        {
            if (threshold == used)
            {
                table.AddMarked(CellsOf($"{usedName} (in\u00a0use)", inUse));
            }
            else
            {
                table.Add(CellsOf(Wording.RoundPercent(threshold), curve.At(threshold)));
            }
        }

        return table.ToHtml();
    }
}
