using System.Text;
using System.Text.RegularExpressions;
using Examples;

namespace TextClassification;

/// <summary>Reads lines in the encoding that a file has, and never guesses one.</summary>
internal static partial class TextFile
{
    /// <param name="path">The file.</param>
    /// <param name="encodingName">Its encoding, if it is neither UTF-8 nor marked.</param>
    public static List<string> ReadLines(string path, string? encodingName)
    {
        byte[] bytes = File.ReadAllBytes(path);
        Encoding encoding = encodingName is null ? FileEncoding.Of(bytes) : FileEncoding.Named(encodingName);
        try
        {
            return [.. encoding.GetString(bytes).Replace("\uFEFF", "", StringComparison.Ordinal).Replace("\r\n", "\n", StringComparison.Ordinal).Split('\n', '\r')];
        }
        catch (DecoderFallbackException error)
        {
            int line = 1 + bytes.AsSpan(0, Math.Clamp(error.Index, 0, bytes.Length)).Count((byte)'\n');
            throw new FormatException(
                $"{path}, line {line}: the text is not UTF-8. Name its encoding, such as --encoding windows-1252 (Western) or --encoding windows-1251 (Cyrillic), or save it as UTF-8.", error);
        }
    }

    /// <summary>
    /// Numbers the lines, and joins those of a text that a spreadsheet has put in quotes because it has line breaks. Raw texts may start with
    /// a quote too. So it counts only if a line ends with its closing quote, and no line on the way has a tab, as a new row would.
    /// </summary>
    public static IEnumerable<(string Line, int Number)> JoinQuotedCells(List<string> lines)
    {
        for (int first = 0; first < lines.Count; first++)
        {
            int number = first + 1;
            string line = lines[first];
            if (OpenCell().IsMatch(line))
            {
                int last = lines.FindIndex(first + 1, next => next.Contains('\t') || !InsideCell().IsMatch(next));
                if (last >= 0 && ClosingCell().IsMatch(lines[last]))
                {
                    string[] cells = string.Join(' ', lines[first..(last + 1)]).Split('\t', 2);
                    line = $"{cells[0]}\t{cells[1][1..^1].Replace("\"\"", "\"", StringComparison.Ordinal)}";
                    first = last;
                }
            }

            yield return (line, number);
        }
    }

    // Inside a quoted cell, quotes come in pairs.
    [GeneratedRegex("^[^\t]*\t\"([^\"]|\"\")*$")]
    private static partial Regex OpenCell();

    [GeneratedRegex("^([^\"]|\"\")*$")]
    private static partial Regex InsideCell();

    [GeneratedRegex("^([^\"\t]|\"\")*\"$")]
    private static partial Regex ClosingCell();
}
