using System.Globalization;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>
/// Fits a text into a width. The reader's fonts are unknown, so widths are estimates that err on the wide side.
/// </summary>
internal static class TextFit
{
    // No label has room for more, and a cell can have millions of letters.
    private const int MostCharacters = 300;

    public static double WidthOf(string text, double size = Label.UsualSize) => size * LettersOf(text).Sum(EmsOf);

    /// <summary>Drops the middle of a long text, because the names in one column often start alike.</summary>
    public static string Within(double width, string text, double size = Label.UsualSize)
    {
        text = Excerpt.OfEnds(text, MostCharacters);
        if (WidthOf(text, size) <= width)
        {
            return text;
        }

        // The ellipsis takes one em. The start gets two thirds of the rest.
        double ems = (width / size) - 1;
        List<string> letters = LettersOf(text);
        IEnumerable<string> start = Leading(letters, ems * 2 / 3);
        IEnumerable<string> end = Leading(Enumerable.Reverse(letters), ems / 3).Reverse();
        return $"{string.Concat(start)}\u2026{string.Concat(end)}";
    }

    /// <summary>What a reader takes for letters: an accent or a Thai vowel stays with its base.</summary>
    private static List<string> LettersOf(string text)
    {
        List<string> letters = [];
        TextElementEnumerator each = StringInfo.GetTextElementEnumerator(text);
        while (each.MoveNext())
        {
            letters.Add(each.GetTextElement());
        }

        return letters;
    }

    private static IEnumerable<string> Leading(IEnumerable<string> letters, double ems)
    {
        foreach (string letter in letters)
        {
            ems -= EmsOf(letter);
            if (ems < 0)
            {
                yield break;
            }

            yield return letter;
        }
    }

    private static double EmsOf(string letter) => letter[0] switch
    {
        ' ' or '.' or ',' or 'i' or 'j' or 'l' or 'f' or 't' or 'r' or '(' or ')' or '-' => 0.38,
        'm' or 'w' or 'M' or 'W' or '@' or '%' or '\u2026' => 1,
        >= 'A' and <= 'Z' => 0.74,
        < '\u0250' or '\u2212' => 0.62,

        // Emoji are pairs of surrogates, or among the symbols from U+2600 on.
        (>= '\uD800' and <= '\uDFFF') or (>= '\u2600' and <= '\u27BF') => 1.3,

        // Indian letters carry their vowels beside them. Chinese, Japanese and Korean ones are squares.
        (>= '\u0900' and < '\u0E00') or >= '\u1100' => 1.05,
        _ => 0.75,
    };
}
