namespace MLNet.NesterovTrainers.Tool;

/// <summary>Whether the probabilities come true.</summary>
internal static class CalibrationSection
{
    private const int MostBins = 10;
    private const int LeastRowsInABin = 20;

    public static Html Of(Judgement judgement)
    {
        CalibrationBin[] bins = judgement.Calibration(Math.Clamp(judgement.Rows / LeastRowsInABin, 1, MostBins));
        if (bins.Length == 0)
        {
            return Html.Empty;
        }

        var table = new HtmlTable(nameColumns: 0, "The model said", "It came true for", "Rows");
        foreach (CalibrationBin bin in bins)
        {
            table.Add(Excerpt.Percent(bin.Expected), Excerpt.Percent(bin.Observed), Wording.Amount(bin.Weight));
        }

        Html claim = judgement.Classes.Length == 2
            ? Html.Of($"a 70% chance of {Html.Quoted(judgement.Classes[0])}, about 70% should turn out so")
            : Html.Of($"a class with 70% confidence, about 70% should have that class");
        return Html.Of($"""
            <h2>Are the probabilities true?</h2>
            <p>Of the rows that are given {claim}. {GapOf(bins, judgement)}</p>
            <div class="beside">
            {Svg.FigureOf(JudgementPlots.OfCalibration(bins))}
            {table.ToHtml()}
            </div>
            """);
    }

    /// <summary>The mean gap between what was said and what came, beside the gap that chance would leave.</summary>
    private static Html GapOf(CalibrationBin[] bins, Judgement judgement)
    {
        double total = judgement.TotalWeight;
        double rows = judgement.EffectiveRows;
        double gap = 0;
        double gapByChance = 0;
        foreach (CalibrationBin bin in bins)
        {
            double share = bin.Weight / total;
            double variance = bin.Expected * (1 - bin.Expected) / (share * rows);
            gap += share * Math.Abs(bin.Observed - bin.Expected);

            // This is the mean size of a normal error with that variance.
            gapByChance += share * Math.Sqrt(2 * variance / Math.PI);
        }

        string expected = Excerpt.Percent(bins.Sum(bin => bin.Weight * bin.Expected) / total);
        string observed = Excerpt.Percent(bins.Sum(bin => bin.Weight * bin.Observed) / total);
        return Html.Of($"""
            Here the probabilities are <b>off by {100 * gap:F1} percentage points</b> on average, where chance alone
            would explain about {100 * gapByChance:F1}.
            Over all rows the model expected {expected}, and {observed} came.
            """);
    }
}
