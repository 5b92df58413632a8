using ScottPlot;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>Draws curves side by side, on one scale of the score.</summary>
internal static class CurvePlot
{
    private const int MostPanels = 6;
    private const int PanelsInARow = 3;
    private const int LongestLabel = 16;
    private const int LongestTitle = 36;

    /// <summary>Draws the first few of the curves, of which there must be one.</summary>
    public static void Save(IEnumerable<FeatureCurve> curves, LabelledTable table, string path)
    {
        FeatureCurve[] shown = [.. curves.Take(MostPanels)];
        ICurvePanel[] panels = Array.ConvertAll(shown, curve => PanelOf(curve, table.InputNamed(curve.Name)));
        CoordinateRange scores = ScoreRange(panels);
        int columns = Math.Min(PanelsInARow, shown.Length);
        int rows = (shown.Length + columns - 1) / columns;
        var sheet = new Multiplot { Layout = new ScottPlot.MultiplotLayouts.Grid(rows, columns) };
        sheet.AddPlots(shown.Length);
        for (int k = 0; k < shown.Length; k++)
        {
            Plot plot = sheet.GetPlot(k);
            plot.Layout.Fixed(new PixelPadding(left: 65, right: 30, bottom: 65, top: 40));
            plot.Title(Excerpt.Of(shown[k].Name, LongestTitle), size: 15);
            plot.YLabel(ScoreName(table, shown[k].ClassName), size: 12);
            plot.Add.HorizontalLine(0, width: 1, Colors.Gray);
            panels[k].Draw(plot, scores);
            plot.Font.Automatic();
            double margin = 0.12 * scores.Span;
            plot.Axes.SetLimitsY(scores.Min - margin, scores.Max + margin);
        }

        sheet.SavePng(path, 380 * columns, 300 * rows);
    }

    /// <summary>What a higher score speaks for. A model of two classes names no class.</summary>
    public static string ScoreName(LabelledTable table, string? className) =>
        $"score for {Excerpt.Of(table.LabelName, LongestLabel)} = "
        + Excerpt.Of(className ?? table.Classes[0], LongestLabel);

    /// <summary>Holds every line and bar. Single values may widen it by half on each side, and no more.</summary>
    public static CoordinateRange ScoreRange(IReadOnlyList<ICurvePanel> panels)
    {
        double[] main = [0, .. panels.SelectMany(panel => panel.MainScores)];
        double[] all = [.. main, .. panels.SelectMany(panel => panel.SingleScores)];
        double room = main.Max() > main.Min() ? (main.Max() - main.Min()) / 2 : double.PositiveInfinity;
        return new CoordinateRange(Math.Max(all.Min(), main.Min() - room), Math.Min(all.Max(), main.Max() + room));
    }

    public static ICurvePanel PanelOf(FeatureCurve curve, Column column)
    {
        if (column.Kind == ColumnKind.Category)
        {
            return new BarPanel(curve);
        }

        var line = new LinePanel(curve, column);
        if (curve.CalendarTerms.Count == 0)
        {
            return line;
        }

        // One panel cannot show both years and hours, so a date gets the one in which its score moves more.
        ICurvePanel[] both = [line, new WeekPanel(curve, column)];
        return both.MaxBy(panel => panel.MainScores.Max() - panel.MainScores.Min())!;
    }
}
