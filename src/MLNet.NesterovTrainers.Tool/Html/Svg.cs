namespace MLNet.NesterovTrainers.Tool;

/// <summary>Writes a drawing into a page. Its text stays text, so the browser finds a font for every script.</summary>
internal static class Svg
{
    /// <summary>The title and captions are outside the SVG, where long ones can wrap.</summary>
    public static Html FigureOf(Drawing drawing) => Html.Of($"""
        <figure>
        <figcaption><b>{Html.Name(drawing.Title)}</b>
        {drawing.Captions.Select(caption => Html.Of($"<span>{caption}</span>"))}</figcaption>
        <svg viewBox="0 0 {Drawing.Width} {drawing.Height:0.#}">
        {drawing.Shapes.Select(ElementOf)}
        </svg>
        </figure>
        """);

    /// <summary>As many side by side as the window has room for.</summary>
    public static Html GridOf(IEnumerable<Drawing> drawings) =>
        Html.Of($"<div class=\"plots\">{drawings.Select(FigureOf)}</div>");

    private static Html ElementOf(Shape shape)
    {
        Html element = shape switch
        {
            Box box => BoxOf(box),
            Dot dot => DotOf(dot),
            Stroke stroke => StrokeOf(stroke),
            _ => LabelOf((Label)shape),
        };
        bool tipAddsNothing = shape is Label label && label.Text == label.Tip;
        return shape.Tip is null || tipAddsNothing
            ? element
            : Html.Of($"<g><title>{Excerpt.Of(shape.Tip, longest: 400)}</title>{element}</g>");
    }

    private static Html BoxOf(Box box)
    {
        Html size = Html.Of($"""width="{box.Width:0.#}" height="{box.Height:0.#}" """);
        return Html.Of($"""<rect x="{box.Left:0.#}" y="{box.Top:0.#}" {size}fill="{box.Ink}"/>""");
    }

    private static Html DotOf(Dot dot) =>
        Html.Of($"""<circle cx="{dot.Centre.X:0.#}" cy="{dot.Centre.Y:0.#}" r="{Dot.Radius}" fill="{dot.Ink}"/>""");

    private static Html StrokeOf(Stroke stroke)
    {
        Html points = Html.Join(stroke.Places.Select(place => Html.Of($"{place.X:0.#},{place.Y:0.#}")), " ");
        Html dashes = stroke.IsDashed ? Html.Of($" stroke-dasharray=\"5 4\"") : Html.Empty;
        Html look = Html.Of($"stroke=\"{stroke.Ink}\" stroke-width=\"{stroke.Width}\"{dashes}");
        return Html.Of($"""<polyline points="{points}" {look}/>""");
    }

    private static Html LabelOf(Label label)
    {
        (double x, double y) = label.Place;
        string anchor = label.Anchor.ToString().ToLowerInvariant();
        Html turn = label.Turn == 0 ? Html.Empty : Html.Of($" transform=\"rotate({label.Turn} {x:0.#} {y:0.#})\"");
        Html look = Html.Of($"text-anchor=\"{anchor}\" font-size=\"{label.Size}\" fill=\"{label.Ink}\"{turn}");

        // SVG has no bdi. These two marks do its work: the text takes its direction from its own first letter.
        Html text = label.Text.Any(char.IsLetter) ? Html.Of($"\u2068{label.Text}\u2069") : Html.Of($"{label.Text}");
        return Html.Of($"""<text x="{x:0.#}" y="{y:0.#}" {look}>{text}</text>""");
    }
}
