namespace MLNet.NesterovTrainers.Tool;

/// <summary>The plots of how well a model did.</summary>
internal static class JudgementPlots
{
    private const double Height = Axes.Bottom + 40;
    private const int Steps = 100;

    /// <summary>The share of the positive class that each threshold catches, and of the flags that are right.</summary>
    /// <param name="curve">Of rows of both classes.</param>
    /// <param name="inUse">The model's own threshold, if it is known.</param>
    public static Drawing OfThresholds(ThresholdCurve curve, double? inUse)
    {
        var drawing = new Drawing("A higher threshold flags fewer rows", Height);
        drawing.Captions.Add("Red: the share of the cases that are caught");
        drawing.Captions.Add("Blue: the share of the flags that are right");
        Axes axes = SharesUpTo(1, drawing, "threshold");

        double[] thresholds = [.. Enumerable.Range(0, Steps + 1).Select(step => (double)step / Steps)];
        double[] withFlags = Array.FindAll(thresholds, threshold => curve.At(threshold).Flagged > 0);
        axes.AddLine(thresholds.Select(threshold => (threshold, curve.At(threshold).Recall)), Ink.More);
        axes.AddLine(withFlags.Select(threshold => (threshold, curve.At(threshold).Precision)), Ink.Less);
        if (inUse is double used)
        {
            drawing.Captions.Add("Dashed: the threshold in use");
            drawing.Add(new Stroke([axes.PlaceOf(used, 0), axes.PlaceOf(used, 1)], Ink.Muted, 1.5, IsDashed: true));
        }

        return drawing;
    }

    /// <summary>What came true against what the model expected, for groups of rows.</summary>
    /// <param name="bins">At least one.</param>
    public static Drawing OfCalibration(CalibrationBin[] bins)
    {
        var drawing = new Drawing("How often it came true", Height);
        drawing.Captions.Add("Dots: groups of rows with similar probabilities");
        drawing.Captions.Add("Dashed: where true probabilities would lie");

        // The probabilities of a rare class would all crowd into one corner of a plot that went up to 100%.
        double highest = bins.Max(bin => Math.Max(bin.Expected, bin.Observed));
        double[] ends = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5];
        double end = ends.FirstOrDefault(each => each >= highest, defaultValue: 1);
        Axes axes = SharesUpTo(end, drawing, "the model's probability");

        drawing.Add(new Stroke([axes.PlaceOf(0, 0), axes.PlaceOf(end, end)], Ink.Muted, 1.5, IsDashed: true));
        axes.AddLine(bins.Select(bin => (bin.Expected, bin.Observed)), Ink.Less);
        foreach (CalibrationBin bin in bins)
        {
            drawing.Add(new Dot(axes.PlaceOf(bin.Expected, bin.Observed), Ink.Less));
        }

        return drawing;
    }

    /// <summary>Axes that both go from 0 to a share.</summary>
    private static Axes SharesUpTo(double end, Drawing drawing, string nameAcross)
    {
        // The little extra keeps rounding from losing the last mark.
        var shares = new Interval(0, end * 1.001);
        var axes = new Axes(drawing, shares, shares);
        axes.AddGrid(Wording.RoundPercent);
        axes.AddMarks(shares.RoundMarks(mostSteps: 6).Select(mark => (mark, Wording.RoundPercent(mark))), Axes.Bottom);
        drawing.Add(new Label(nameAcross, new Place(axes.XOf(end / 2), Height - 5), Anchor.Middle, Ink.Muted));
        return axes;
    }
}
