using System.Globalization;
using System.Text.RegularExpressions;
using SkiaSharp;
using SkiaSharp.HarfBuzz;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>
/// Paints a label in any script that an installed font has. Skia sets a text in one font and one direction: alone, it
/// would draw boxes for Chinese, and write a number beside an Arabic word backwards. So this paints it in pieces.
/// </summary>
internal static partial class TextPainter
{
    // A letter of Hebrew, Arabic or a neighbouring script, or a vowel mark on one.
    private const string RightToLeft = @"[\u0590-\u08FF\uFB1D-\uFDFF\uFE70-\uFEFC-[\p{N}]]";

    // The installed fonts, with the usual ones for Latin letters first. One is opened only when a letter needs it.
    private static readonly Lazy<SKTypeface>[] Typefaces =
    [
        .. SKFontManager.Default.FontFamilies
            .OrderByDescending(name => name is "Segoe UI" or "Helvetica Neue" or "Noto Sans")
            .ThenByDescending(name => name.Contains("Sans", StringComparison.Ordinal))
            .ThenBy(name => name, StringComparer.Ordinal)
            .Select(name => new Lazy<SKTypeface>(() => SKTypeface.FromFamilyName(name))),
    ];

    /// <summary>Paints the text at the canvas's origin.</summary>
    public static void Paint(SKCanvas canvas, Label label, SKPaint paint)
    {
        List<(string Text, SKTypeface Typeface)> pieces = PiecesOf(label.Text);
        float[] widths = [.. pieces.Select(piece => WidthOf(piece.Text, piece.Typeface, label.Size))];
        float x = label.Anchor switch
        {
            Anchor.Start => 0,
            Anchor.Middle => -widths.Sum() / 2,
            _ => -widths.Sum(),
        };
        for (int k = 0; k < pieces.Count; k++)
        {
            using SKFont font = FontOf(pieces[k].Typeface, label.Size);
            canvas.DrawShapedText(pieces[k].Text, new SKPoint(x, 0), SKTextAlign.Left, font, paint);
            x += widths[k];
        }
    }

    /// <summary>From left to right. Each piece has one direction and one font.</summary>
    public static List<(string Text, SKTypeface Typeface)> PiecesOf(string text)
    {
        List<(string Text, SKTypeface Typeface)> pieces = [];

        // Split puts what the pattern finds at the odd places, and what lies between at the even ones.
        string[] parts = WordsFromRightToLeft().Split(text);
        for (int k = 0; k < parts.Length; k++)
        {
            if (k % 2 == 1)
            {
                pieces.Add((parts[k], TypefaceFor(parts[k]) ?? TypefaceFor(parts[k][..1]) ?? SKTypeface.Default));
            }
            else
            {
                pieces.AddRange(SplitByTypeface(parts[k]));
            }
        }

        return pieces;
    }

    private static List<(string Text, SKTypeface Typeface)> SplitByTypeface(string text)
    {
        List<(string Text, SKTypeface Typeface)> pieces = [];
        TextElementEnumerator letters = StringInfo.GetTextElementEnumerator(text);
        while (letters.MoveNext())
        {
            string letter = letters.GetTextElement();
            SKTypeface typeface = TypefaceFor(letter) ?? SKTypeface.Default;
            if (pieces.Count > 0 && pieces[^1].Typeface == typeface)
            {
                pieces[^1] = (pieces[^1].Text + letter, typeface);
            }
            else
            {
                pieces.Add((letter, typeface));
            }
        }

        return pieces;
    }

    private static SKTypeface? TypefaceFor(string text) =>
        Typefaces.Select(typeface => typeface.Value).FirstOrDefault(typeface => typeface.ContainsGlyphs(text));

    private static SKFont FontOf(SKTypeface typeface, double size) => new(typeface, (float)size) { Subpixel = true };

    private static float WidthOf(string text, SKTypeface typeface, double size)
    {
        using SKFont font = FontOf(typeface, size);
        using var shaper = new SKShaper(typeface);
        return shaper.Shape(text, font).Width;
    }

    /// <summary>Finds such words with the spaces and punctuation between them, but no digit or other letter.</summary>
    [GeneratedRegex($@"({RightToLeft}(?:[^\p{{L}}\p{{N}}]*{RightToLeft})*)")]
    private static partial Regex WordsFromRightToLeft();
}
