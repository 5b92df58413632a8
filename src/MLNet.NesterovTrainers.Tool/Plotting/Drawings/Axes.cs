namespace MLNet.NesterovTrainers.Tool;

/// <summary>The part of a drawing in which values are plotted, and the marks along its left and lower edges.</summary>
internal sealed class Axes(Drawing drawing, Interval across, Interval upward)
{
    public const double Left = 42;
    public const double Right = Drawing.Width - 16;
    public const double Top = 10;
    public const double Bottom = 160;

    public double XOf(double value) => Left + (across.ShareOf(value) * (Right - Left));

    public double YOf(double value) => Bottom - (upward.ShareOf(value) * (Bottom - Top));

    public Place PlaceOf(double x, double y) => new(XOf(x), YOf(y));

    public void AddLine(IEnumerable<(double X, double Y)> points, Ink ink) =>
        drawing.Add(new Stroke([.. points.Select(point => PlaceOf(point.X, point.Y))], ink, Width: 2.5));

    /// <summary>A line across the whole width.</summary>
    public void AddLevel(double value, Ink ink, bool isDashed = false) =>
        drawing.Add(new Stroke([new(Left, YOf(value)), new(Right, YOf(value))], ink, isDashed ? 1.5 : 1, isDashed));

    /// <summary>Lines at round values, each named at the left. The line at zero is darker.</summary>
    public void AddGrid(Func<double, string> textOf)
    {
        foreach (double mark in upward.RoundMarks(mostSteps: 6))
        {
            AddLevel(mark, mark == 0 ? Ink.Muted : Ink.Grid);
            var place = new Place(Left - 5, YOf(mark) + 4);
            drawing.Add(new Label(textOf(mark), place, Anchor.End, Ink.Muted) { Size = Label.SmallSize });
        }
    }

    /// <summary>Names values along the lower edge. A name that would touch the one before it is left out.</summary>
    /// <param name="marks">From left to right.</param>
    /// <param name="y">The height of the edge in the drawing.</param>
    public void AddMarks(IEnumerable<(double Value, string Text)> marks, double y)
    {
        double takenUpTo = double.NegativeInfinity;
        foreach ((double value, string text) in marks)
        {
            double x = XOf(value);
            double halfWidth = TextFit.WidthOf(text, Label.SmallSize) / 2;
            double middle = Math.Min(x, Drawing.Width - halfWidth);
            if (middle - halfWidth > takenUpTo)
            {
                drawing.Add(new Stroke([new(x, y), new(x, y + 4)], Ink.Muted));
                drawing.Add(new Label(text, new(middle, y + 16), Anchor.Middle, Ink.Text) { Size = Label.SmallSize });
                takenUpTo = middle + halfWidth + 2;
            }
        }
    }
}
