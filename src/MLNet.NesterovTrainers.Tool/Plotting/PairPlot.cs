using ScottPlot;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>Draws what two columns add together as a heat map: red above zero, and blue below.</summary>
internal static class PairPlot
{
    private const int LongestLabel = 20;
    private const int LongestLevelLabel = 7;
    private const int LongestName = 36;
    private const int CellWidth = 52;
    private const int CellHeight = 32;

    public static void Save(FeaturePair pair, LabelledTable table, string path)
    {
        var grid = new PairGrid(pair, table);
        double largest = grid.Scores.SelectMany(scores => scores).Max(Math.Abs);
        using var plot = new Plot();
        for (int x = 0; x < grid.Firsts.Length; x++)
        {
            for (int y = 0; y < grid.Seconds.Length; y++)
            {
                DrawCell(plot, x, y, grid.Scores[x][y], largest);
            }
        }

        plot.HideGrid();
        plot.Title($"What the pair adds to the {CurvePlot.ScoreName(table, pair.ClassName)}", size: 14);
        plot.XLabel(Excerpt.Of(pair.FirstName, LongestName), size: 14);
        plot.YLabel(Excerpt.Of(pair.SecondName, LongestName), size: 14);
        SetTicks(plot.Axes.Bottom, grid.Firsts);
        SetTicks(plot.Axes.Left, grid.Seconds);
        int height = Math.Max(280, 120 + (CellHeight * grid.Seconds.Length));
        int longestFirst = grid.Firsts.Max(value => TextOf(value).Length);
        if (longestFirst > LongestLevelLabel)
        {
            // The plot does not measure slanted labels, so their room is set here.
            plot.Axes.Bottom.TickLabelStyle.Rotation = -30;
            plot.Axes.Bottom.TickLabelStyle.Alignment = Alignment.UpperRight;
            plot.Axes.Bottom.MinimumSize = 45 + (3.5f * longestFirst);
            plot.Axes.Left.MinimumSize = 6 * TextOf(grid.Firsts[0]).Length;
            height += 4 * longestFirst;
        }

        plot.Font.Automatic();
        plot.Axes.SetLimits(-0.5, grid.Firsts.Length - 0.5, -0.5, grid.Seconds.Length - 0.5);
        plot.SavePng(path, Math.Max(680, 190 + (CellWidth * grid.Firsts.Length)), height);
    }

    private static void DrawCell(Plot plot, int x, int y, double score, double largest)
    {
        double strength = largest > 0 ? Math.Abs(score) / largest : 0;
        ScottPlot.Plottables.Rectangle cell = plot.Add.Rectangle(x - 0.5, x + 0.5, y - 0.5, y + 0.5);
        cell.FillColor = Colors.WhiteSmoke.MixedWith(score > 0 ? Colors.FireBrick : Colors.SteelBlue, strength);
        cell.LineColor = Colors.White;

        ScottPlot.Plottables.Text text = plot.Add.Text($"{score:+0.00;-0.00;0}", x, y);
        text.LabelAlignment = Alignment.MiddleCenter;
        text.LabelFontSize = 11;
        text.LabelFontColor = strength > 0.7 ? Colors.White : Colors.Black;
    }

    private static void SetTicks(IAxis axis, object[] values) =>
        axis.SetTicks([.. values.Select((_, k) => (double)k)], Array.ConvertAll(values, TextOf));

    private static string TextOf(object value) => value switch
    {
        _ when Column.IsMissing(value) => "(missing)",
        double number => Excerpt.Of(number),
        DateTime date => Excerpt.DayOf(date.Ticks),
        _ => Excerpt.OfEnds($"{value}", LongestLabel),
    };
}
