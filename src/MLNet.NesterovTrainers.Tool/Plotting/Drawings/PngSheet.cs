using SkiaSharp;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>Paints drawings side by side into one PNG file.</summary>
internal static class PngSheet
{
    private const int DrawingsInARow = 3;
    private const double Margin = 16;
    private const double TitleSize = 14;
    private const double LineHeight = 16;

    // A drawing's pixel is larger than the file's, so that small text stays sharp.
    private const double Zoom = 1.5;

    /// <param name="drawings">At least one.</param>
    /// <param name="path">The file to write.</param>
    public static void Save(Drawing[] drawings, string path)
    {
        int columns = Math.Min(DrawingsInARow, drawings.Length);
        int rows = (drawings.Length + columns - 1) / columns;
        double headHeight = LineHeight * (1.5 + drawings.Max(drawing => drawing.Captions.Count));
        double cellWidth = Drawing.Width + (2 * Margin);
        double cellHeight = headHeight + drawings.Max(drawing => drawing.Height) + (2 * Margin);

        using var bitmap = new SKBitmap((int)(Zoom * columns * cellWidth), (int)(Zoom * rows * cellHeight));
        using var canvas = new SKCanvas(bitmap);
        canvas.Clear(ColourOf(Ink.Paper));
        for (int k = 0; k < drawings.Length; k++)
        {
            (int row, int column) = Math.DivRem(k, columns);
            canvas.ResetMatrix();
            canvas.Scale((float)Zoom);
            canvas.Translate(PointOf(new Place((column * cellWidth) + Margin, (row * cellHeight) + Margin)));
            HeadOf(drawings[k]).ForEach(label => Paint(canvas, label));
            canvas.Translate(0, (float)headHeight);
            drawings[k].Shapes.ForEach(shape => Paint(canvas, shape));
        }

        using SKData png = bitmap.Encode(SKEncodedImageFormat.Png, quality: 100);
        File.WriteAllBytes(path, png.ToArray());
    }

    /// <summary>The title and the captions, one to a line.</summary>
    private static List<Label> HeadOf(Drawing drawing)
    {
        static Label LineOf(string text, int line, double size, Ink ink)
        {
            var place = new Place(0, TitleSize + (line * LineHeight));
            string fitted = TextFit.Within(Drawing.Width + Margin, text, size);
            return new Label(fitted, place, Anchor.Start, ink) { Size = size };
        }

        return
        [
            LineOf(drawing.Title, 0, TitleSize, Ink.Text),
            .. drawing.Captions.Select((caption, k) => LineOf(caption, k + 1, Label.SmallSize, Ink.Muted)),
        ];
    }

    private static void Paint(SKCanvas canvas, Shape shape)
    {
        using var paint = new SKPaint { Color = ColourOf(shape.Ink), IsAntialias = true };
        switch (shape)
        {
            case Box box:
                canvas.DrawRect((float)box.Left, (float)box.Top, (float)box.Width, (float)box.Height, paint);
                break;
            case Dot dot:
                canvas.DrawCircle(PointOf(dot.Centre), (float)Dot.Radius, paint);
                break;
            case Stroke stroke:
                PaintStroke(canvas, stroke, paint);
                break;
            case Label label:
                PaintLabel(canvas, label, paint);
                break;
        }
    }

    private static void PaintStroke(SKCanvas canvas, Stroke stroke, SKPaint paint)
    {
        using var path = new SKPath();
        using SKPathEffect? dashes = stroke.IsDashed ? SKPathEffect.CreateDash([5, 4], phase: 0) : null;
        path.AddPoly(Array.ConvertAll(stroke.Places, PointOf), close: false);
        paint.IsStroke = true;
        paint.StrokeWidth = (float)stroke.Width;
        paint.StrokeJoin = SKStrokeJoin.Round;
        paint.PathEffect = dashes;
        canvas.DrawPath(path, paint);
    }

    private static void PaintLabel(SKCanvas canvas, Label label, SKPaint paint)
    {
        canvas.Save();
        canvas.Translate(PointOf(label.Place));
        canvas.RotateDegrees((float)label.Turn);
        TextPainter.Paint(canvas, label, paint);
        canvas.Restore();
    }

    private static SKPoint PointOf(Place place) => new((float)place.X, (float)place.Y);

    private static SKColor ColourOf(Ink ink) => new(ink.Red, ink.Green, ink.Blue);
}
