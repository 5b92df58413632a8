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

    private static readonly Color Ink = Colors.SteelBlue;

    public static void Save(IEnumerable<FeatureCurve> curves, LabelledTable table, string path)
    {
        FeatureCurve[] shown = [.. curves.OrderByDescending(curve => curve.Importance).Take(MostPanels)];
        double[] contributions = [0, .. shown.SelectMany(curve => curve.Points.Select(point => point.Contribution).Concat(BarsOf(curve).Select(bar => bar.Value)))];
        double margin = 0.08 * (contributions.Max() - contributions.Min());
        int columns = Math.Min(PanelsInARow, shown.Length);
        int rows = (shown.Length + columns - 1) / columns;
        var sheet = new Multiplot { Layout = new ScottPlot.MultiplotLayouts.Grid(rows, columns) };
        sheet.AddPlots(shown.Length);
        for (int k = 0; k < shown.Length; k++)
        {
            Plot plot = sheet.GetPlot(k);
            plot.Layout.Fixed(new PixelPadding(left: 65, right: 30, bottom: 65, top: 40));
            plot.Title(shown[k].Name, size: 15);
            plot.YLabel($"score for {table.LabelName} = {shown[k].ClassName ?? table.Classes[0]}", size: 12);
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
        double[] values = isDate
            ? [.. column.Cast<DateTime>().Select(date => date == default ? double.NaN : date.Ticks)]
            : [.. column.Cast<double>()];

        // The line goes on, level, to where nearly all of the column's values end.
        double[] known = [.. values.Where(double.IsFinite).Order()];
        int tail = known.Length / 200;
        double[] inputs = [.. curve.Points.Select(point => point.Value).Append(known[tail]).Append(known[^(tail + 1)]).Order()];
        double[] places = isDate ? Array.ConvertAll(inputs, ticks => new DateTime((long)ticks).ToOADate()) : inputs;
        ScottPlot.Plottables.Scatter line = plot.Add.ScatterLine(places, Array.ConvertAll(inputs, curve.ContributionOf), Ink);
        line.LineWidth = 3;
        if (isDate)
        {
            double[] ticks = [.. Enumerable.Range(0, 3).Select(k => places[0] + ((places[^1] - places[0]) * (0.1 + (0.4 * k))))];
            plot.Axes.Bottom.SetTicks(ticks, Array.ConvertAll(ticks, tick => $"{DateTime.FromOADate(tick):yyyy-MM-dd}"));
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
        plot.Axes.Bottom.SetTicks([.. bars.Select((_, k) => (double)k)], Array.ConvertAll(bars, bar => Shorten(bar.Key)));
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

    private static string Shorten(string label) => label.Length <= LongestLabel ? label : $"{label[..(LongestLabel - 1)]}\u2026";
}
