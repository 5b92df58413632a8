using System.Globalization;
using System.Text;

namespace MLNet.NesterovTrainers.Tables;

/// <summary>
/// Spells a set of characters as hexadecimal UTF-16 codes and ranges of them, such as "0020 2000-200B". Saved models
/// hold this: keep reading it.
/// </summary>
internal static class CharacterRanges
{
    private const int Digits = 4;

    /// <param name="characters">Different characters, in rising order.</param>
    public static string Write(string characters)
    {
        List<string> ranges = [];
        for (int first = 0, last = 0; first < characters.Length; first = ++last)
        {
            while (last + 1 < characters.Length && characters[last + 1] == characters[last] + 1)
            {
                last++;
            }

            string start = CodeOf(characters[first]);
            ranges.Add(first == last ? start : $"{start}-{CodeOf(characters[last])}");
        }

        return string.Join(' ', ranges);
    }

    /// <summary>Null unless the text is such ranges, in rising order. The spaces between them are optional.</summary>
    public static string? Read(ReadOnlySpan<char> text)
    {
        var characters = new StringBuilder();
        while (!text.IsEmpty)
        {
            int first = TakeCode(ref text);
            int last = first;
            if (text is ['-', ..])
            {
                text = text[1..];
                last = TakeCode(ref text);
            }

            int least = characters.Length == 0 ? 0 : characters[^1] + 1;
            if (first < least || last < first)
            {
                return null;
            }

            for (int code = first; code <= last; code++)
            {
                characters.Append((char)code);
            }

            text = text.TrimStart(' ');
        }

        return characters.ToString();
    }

    private static string CodeOf(char character) => ((int)character).ToString("X4", CultureInfo.InvariantCulture);

    /// <summary>−1 if the text does not start with a code.</summary>
    private static int TakeCode(ref ReadOnlySpan<char> text)
    {
        if (text.Length < Digits
            || !ushort.TryParse(text[..Digits], NumberStyles.AllowHexSpecifier, null, out ushort code))
        {
            return -1;
        }

        text = text[Digits..];
        return code;
    }
}
