using ScottPlot;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>Draws the categories that matter most, from the lowest contribution to the highest.</summary>
internal sealed class BarPanel : ICurvePanel
{
    private const int MostBars = 6;
    private const int LongestLabel = 16;

    private readonly KeyValuePair<string, double>[] _bars;

    public BarPanel(FeatureCurve curve)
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

        _bars = [.. bars.OrderByDescending(bar => Math.Abs(bar.Value)).Take(MostBars).OrderBy(bar => bar.Value)];
    }

    public IEnumerable<double> MainScores => _bars.Select(bar => bar.Value);

    public IEnumerable<double> SingleScores => [];

    public void Draw(Plot plot, CoordinateRange scores)
    {
        plot.Add.Bars(MainScores.ToArray()).Color = Colors.SteelBlue;
        string[] labels = Array.ConvertAll(_bars, bar => Excerpt.OfEnds(bar.Key, LongestLabel));
        plot.Axes.Bottom.SetTicks([.. _bars.Select((_, k) => (double)k)], labels);
        plot.Axes.Bottom.TickLabelStyle.Rotation = -25;
        plot.Axes.Bottom.TickLabelStyle.Alignment = Alignment.UpperRight;
        plot.Axes.SetLimitsX(-0.7, _bars.Length - 0.3);
    }
}
