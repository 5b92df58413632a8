namespace MLNet.NesterovTrainers.Tool;

/// <summary>The rows whose values lie around one place of an axis.</summary>
/// <param name="Middle">The place.</param>
/// <param name="Width">How much of the axis the bin stands for.</param>
/// <param name="Rows">How many rows lie in it.</param>
internal sealed record RowBin(double Middle, double Width, int Rows);

/// <summary>The grey bars under a curve, which show how many rows stand behind each part of it.</summary>
internal static class RowStrip
{
    /// <summary>The height in the drawing at which the bars stand.</summary>
    public const double Foot = Axes.Bottom + 46;

    /// <summary>The height of a drawing that has a curve, these bars and the names under them.</summary>
    public const double DrawingHeight = Foot + 22;

    private const double Tallest = 30;
    private const int MostBins = 30;

    /// <summary>Counts every value that is not missing. The few beyond the axis count in the bin at that end.</summary>
    public static RowBin[] BinsOf(double[] values, QuantityAxis axis)
    {
        HashSet<double> apart = [.. axis.Apart];
        double[] toScale = Array.FindAll(values, value => !double.IsNaN(value) && !apart.Contains(value));
        double span = axis.To - axis.From;

        // Whole numbers need bins of a whole width, or every other bin would hold one value more than its neighbour.
        bool areWhole = Array.TrueForAll(toScale, double.IsInteger);
        double width = areWhole ? Math.Ceiling((span + 1) / MostBins) : span / MostBins;
        double firstMiddle = axis.From + ((areWhole ? width - 1 : width) / 2);
        int[] counts = new int[MostBins];
        foreach (double value in toScale)
        {
            double fromStart = Math.Clamp(value, axis.From, axis.To) - axis.From;
            counts[fromStart > 0 ? (int)Math.Min(fromStart / width, MostBins - 1) : 0]++;
        }

        double shownWidth = span > 0 ? Math.Min(width / span, 0.08) : 0.08;
        RowBin BinAt(double value, int rows) => new(axis.PlaceOf(value), shownWidth, rows);

        IEnumerable<RowBin> bins = counts.Select((rows, k) => BinAt(Math.Min(firstMiddle + (k * width), axis.To), rows))
            .Concat(axis.Apart.Select(far => BinAt(far, values.Count(value => value == far))));
        return [.. bins.Where(bin => bin.Rows > 0)];
    }

    public static void Draw(Drawing drawing, Axes axes, RowBin[] bins)
    {
        int most = bins.Select(bin => bin.Rows).DefaultIfEmpty().Max();
        foreach (RowBin bin in bins)
        {
            double left = axes.XOf(bin.Middle - (bin.Width / 2));
            double right = axes.XOf(bin.Middle + (bin.Width / 2));

            // A single row must still be seen.
            double height = Math.Max(1, Tallest * bin.Rows / most);
            var bar = new Box(left, Foot - height, Math.Max(1, right - left - 1), height, Ink.Rows);
            drawing.Add(bar with { Tip = Wording.Rows(bin.Rows) });
        }

        // The margin has room for six characters.
        string tallest = most < 100_000 ? $"{most:N0}" : $"{most / 1000}k";
        var name = new Label("rows", new Place(Axes.Left - 5, Foot), Anchor.End, Ink.Muted) { Size = Label.SmallSize };
        drawing.Add(name);
        drawing.Add(name with { Text = tallest, Place = name.Place with { Y = Foot - Tallest + 8 } });
        drawing.Add(new Stroke([new(Axes.Left, Foot), new(Axes.Right, Foot)], Ink.Rows));
    }
}
