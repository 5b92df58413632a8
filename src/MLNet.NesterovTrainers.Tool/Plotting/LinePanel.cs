using ScottPlot;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>Draws the curve of a number or a date as a line, and its special and far values as dots.</summary>
internal sealed class LinePanel : ICurvePanel
{
    private const int MostDotsNamed = 3;

    private readonly FeatureCurve _curve;
    private readonly QuantityAxis _axis;
    private readonly bool _hasMissing;

    public LinePanel(FeatureCurve curve, Column column)
    {
        _curve = curve;
        _axis = new QuantityAxis(column, curve.Points.Concat(curve.SpecialValues).Select(point => point.Value));
        _hasMissing = Array.Exists(column.Quantities(), double.IsNaN);

        IEnumerable<double> bends = curve.Points.Select(point => point.Value).Except(_axis.Apart);
        Line = [.. bends.Union([_axis.From, _axis.To]).Order().Select(value => (value, LineAt(value)))];

        var special = curve.SpecialValues.ToDictionary(dot => dot.Value, dot => dot.Contribution);
        Dots = [.. special.Keys.Union(_axis.Apart).Select(dot => (dot, special.GetValueOrDefault(dot, LineAt(dot))))];
    }

    /// <summary>The ends and the bends of the line.</summary>
    public (double Value, double Score)[] Line { get; }

    /// <summary>The values that lie off the line, or far beyond its ends.</summary>
    public (double Value, double Score)[] Dots { get; }

    public IEnumerable<double> MainScores =>
        Line.Select(point => point.Score).Concat(_hasMissing ? [_curve.Missing] : []);

    public IEnumerable<double> SingleScores => Dots.Select(dot => dot.Score);

    public void Draw(Plot plot, CoordinateRange scores)
    {
        double[] places = Array.ConvertAll(Line, point => _axis.PlaceOf(point.Value));
        plot.Add.ScatterLine(places, Array.ConvertAll(Line, point => point.Score), Colors.SteelBlue).LineWidth = 3;
        if (_hasMissing)
        {
            plot.Add.HorizontalLine(_curve.Missing, width: 2, Colors.DarkOrange, LinePattern.Dashed);
        }

        DrawDots(plot, scores);
        double[] marks = _axis.Marks;
        plot.Axes.Bottom.SetTicks(Array.ConvertAll(marks, _axis.PlaceOf), Array.ConvertAll(marks, _axis.TextOf));
        plot.Axes.SetLimitsX(_axis.Limits.Left, _axis.Limits.Right);
        plot.XLabel(string.Join("; ", Legend()), size: 12);
    }

    /// <summary>The line alone. ContributionOf would add special values, weekdays and hours.</summary>
    private double LineAt(double value)
    {
        CurvePoint? before = _curve.Points.LastOrDefault(point => point.Value <= value);
        CurvePoint? after = _curve.Points.FirstOrDefault(point => point.Value > value);
        if (before is null || after is null)
        {
            return (before ?? after)?.Contribution ?? 0;
        }

        double share = (value - before.Value) / (after.Value - before.Value);
        return before.Contribution + (share * (after.Contribution - before.Contribution));
    }

    private void DrawDots(Plot plot, CoordinateRange scores)
    {
        List<Coordinates> named = [];
        foreach ((double value, double score) in Dots.OrderByDescending(dot => Math.Abs(dot.Score - LineAt(dot.Value))))
        {
            // A dot off the scale becomes an arrow at the edge, with its score.
            var place = new Coordinates(_axis.PlaceOf(value), Math.Clamp(score, scores.Min, scores.Max));
            MarkerShape arrow = score > 0 ? MarkerShape.FilledTriangleUp : MarkerShape.FilledTriangleDown;
            bool fits = place.Y == score;
            plot.Add.Marker(place, fits ? MarkerShape.FilledCircle : arrow, size: fits ? 8 : 11, Colors.FireBrick);

            // The axis names the values that stand apart.
            string name = _axis.Apart.Contains(value) ? "" : _axis.TextOf(value);
            string text = fits ? name : $"{name} ({score:+0.0;-0.0})".Trim();
            bool IsNear(Coordinates other) =>
                Math.Abs(other.X - place.X) < 0.4 && Math.Abs(other.Y - place.Y) < 0.1 * scores.Span;
            if (text.Length > 0 && named.Count < MostDotsNamed && !named.Exists(IsNear))
            {
                NameDot(plot, text, place);
                named.Add(place);
            }
        }
    }

    private static void NameDot(Plot plot, string text, Coordinates place)
    {
        bool goesLeft = place.X > 0.6;
        ScottPlot.Plottables.Text label = plot.Add.Text(text, place);
        label.LabelFontSize = 11;
        label.LabelFontColor = Colors.FireBrick;
        label.LabelAlignment = goesLeft ? Alignment.LowerRight : Alignment.LowerLeft;
        label.OffsetX = goesLeft ? -5 : 5;
    }

    private IEnumerable<string> Legend()
    {
        if (_hasMissing)
        {
            yield return "dashed: missing";
        }

        if (Dots.Length > 0)
        {
            yield return "dots: exact values";
        }

        if (_curve.CalendarTerms.Count > 0)
        {
            yield return "without weekday and hour";
        }
    }
}
