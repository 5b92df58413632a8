using Microsoft.Data.Analysis;
using MLNet.NesterovTrainers;
using ScottPlot;

namespace TableClassification;

/// <summary>Draws the most important curves side by side, on one scale of the score.</summary>
internal static class CurvePlot
{
    private const int MostPanels = 6;
    private const int PanelsInARow = 3;
    private const int MostBars = 6;
    private const int LongestLabel = 16;
    private const int LongestTitle = 36;

    private static readonly Color Ink = Colors.SteelBlue;

    public static void Save(IEnumerable<FeatureCurve> curves, LabelledTable table, string path)
    {
        FeatureCurve[] shown = [.. curves.OrderByDescending(curve => curve.Importance).Take(MostPanels)];
        double[] contributions =
        [
            0,
            .. shown.SelectMany(curve => curve.Points).Select(point => point.Contribution),
            .. shown.SelectMany(BarsOf).Select(bar => bar.Value),
        ];
        double margin = 0.08 * (contributions.Max() - contributions.Min());
        int columns = Math.Min(PanelsInARow, shown.Length);
        int rows = (shown.Length + columns - 1) / columns;
        var sheet = new Multiplot { Layout = new ScottPlot.MultiplotLayouts.Grid(rows, columns) };
        sheet.AddPlots(shown.Length);
        for (int k = 0; k < shown.Length; k++)
        {
            Plot plot = sheet.GetPlot(k);
            plot.Layout.Fixed(new PixelPadding(left: 65, right: 30, bottom: 65, top: 40));
            plot.Title(Excerpt.Of(shown[k].Name, LongestTitle), size: 15);
            string className = Excerpt.Of(shown[k].ClassName ?? table.Classes[0], LongestLabel);
            plot.YLabel($"score for {Excerpt.Of(table.LabelName, LongestLabel)} = {className}", size: 12);
            plot.Add.HorizontalLine(0, width: 1, Colors.Gray);
            if (shown[k].Points.Count > 0)
            {
                DrawLine(plot, shown[k], table.Inputs.Single(column => column.Name == shown[k].Name));
            }
            else
            {
                DrawBars(plot, shown[k]);
            }

            plot.Axes.SetLimitsY(contributions.Min() - margin, contributions.Max() + margin);
        }

        sheet.SavePng(path, 380 * columns, 300 * rows);
    }

    private static void DrawLine(Plot plot, FeatureCurve curve, DataFrameColumn column)
    {
        bool isDate = column is DateTimeDataFrameColumn;
        double[] values = LabelledTable.QuantitiesOf(column);

        // The line goes on, level, to where nearly all of the column's values end.
        double[] known = [.. values.Where(double.IsFinite).Order()];
        int tail = known.Length / 200;
        double[] ends = known.Length > 0 ? [known[tail], known[^(tail + 1)]] : [];
        double[] inputs = [.. curve.Points.Select(point => point.Value).Concat(ends).Order()];

        // Dates are drawn as days since the year 1. The plot's own dates begin with the year 100.
        double unit = isDate ? TimeSpan.TicksPerDay : 1;
        double[] places = Array.ConvertAll(inputs, input => input / unit);
        plot.Add.ScatterLine(places, Array.ConvertAll(inputs, curve.ContributionOf), Ink).LineWidth = 3;
        if (isDate)
        {
            double span = places[^1] - places[0];
            double[] marks = [.. Enumerable.Range(0, 3).Select(k => places[0] + (span * (0.1 + (0.4 * k))))];
            plot.Axes.Bottom.SetTicks(marks, Array.ConvertAll(marks, mark => LabelledTable.DayOf(mark * unit)));
        }

        if (Array.Exists(values, double.IsNaN))
        {
            plot.Add.HorizontalLine(curve.Missing, width: 2, Colors.DarkOrange, LinePattern.Dashed);
            plot.XLabel("dashed: missing", size: 12);
        }
    }

    private static void DrawBars(Plot plot, FeatureCurve curve)
    {
        KeyValuePair<string, double>[] bars = BarsOf(curve);
        plot.Add.Bars(Array.ConvertAll(bars, bar => bar.Value)).Color = Ink;
        string[] labels = Array.ConvertAll(bars, bar => Excerpt.Of(bar.Key, LongestLabel));
        plot.Axes.Bottom.SetTicks([.. bars.Select((_, k) => (double)k)], labels);
        plot.Axes.Bottom.TickLabelStyle.Rotation = -25;
        plot.Axes.Bottom.TickLabelStyle.Alignment = Alignment.UpperRight;
        plot.Axes.SetLimitsX(-0.7, bars.Length - 0.3);
    }

    /// <summary>The categories that matter most, from the lowest contribution to the highest.</summary>
    private static KeyValuePair<string, double>[] BarsOf(FeatureCurve curve)
    {
        List<KeyValuePair<string, double>> bars = [.. curve.Categories];
        if (curve.Other != 0 || bars.Count == 0)
        {
            bars.Add(KeyValuePair.Create("(other)", curve.Other));
        }

        if (curve.Missing != curve.Other)
        {
            bars.Add(KeyValuePair.Create("(missing)", curve.Missing));
        }

        return [.. bars.OrderByDescending(bar => Math.Abs(bar.Value)).Take(MostBars).OrderBy(bar => bar.Value)];
    }
}
