namespace MLNet.NesterovTrainers.Tool;

/// <summary>A place in a drawing, in pixels from its top left corner.</summary>
internal readonly record struct Place(double X, double Y);

/// <summary>The part of a label that stands at its place.</summary>
internal enum Anchor
{
    Start,
    Middle,
    End,
}

/// <summary>A part of a drawing.</summary>
internal abstract record Shape(Ink Ink)
{
    /// <summary>What a browser shows when the pointer rests on the shape, such as a name that had to be cut.</summary>
    public string? Tip { get; init; }
}

/// <summary>Straight lines from each place to the next.</summary>
internal sealed record Stroke(Place[] Places, Ink Ink, double Width = 1, bool IsDashed = false) : Shape(Ink);

/// <summary>A filled rectangle.</summary>
internal sealed record Box(double Left, double Top, double Width, double Height, Ink Ink) : Shape(Ink);

/// <summary>A small filled circle.</summary>
internal sealed record Dot(Place Centre, Ink Ink) : Shape(Ink)
{
    public const double Radius = 3.5;
}

/// <summary>One line of text, whose baseline passes through its place.</summary>
internal sealed record Label(string Text, Place Place, Anchor Anchor, Ink Ink) : Shape(Ink)
{
    public const double UsualSize = 12;
    public const double SmallSize = 10.5;

    public double Size { get; init; } = UsualSize;

    /// <summary>The degrees by which the text is turned clockwise around its place.</summary>
    public double Turn { get; init; }
}

/// <summary>
/// A plot as plain shapes. Every plot is made once, in this form. The report then writes it as SVG, whose text a
/// browser can set in any script, and <see cref="PngSheet"/> paints it.
/// </summary>
/// <param name="Title">Stands above the shapes. It may be of any length.</param>
/// <param name="Height">In pixels.</param>
internal sealed record Drawing(string Title, double Height)
{
    /// <summary>Every drawing is this wide, so that it fits a telephone and lines up with the others.</summary>
    public const double Width = 340;

    /// <summary>Short lines that stand under the title, and say what the marks mean.</summary>
    public List<string> Captions { get; } = [];

    /// <summary>A later shape covers an earlier one.</summary>
    public List<Shape> Shapes { get; } = [];

    public void Add(Shape shape) => Shapes.Add(shape);
}
