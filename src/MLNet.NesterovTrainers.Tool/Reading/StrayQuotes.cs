using CsvHelper;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>Tells a cell of several lines from a stray quote, which swallows the rows up to the next quote.</summary>
internal static class StrayQuotes
{
    private static readonly char[] LineBreaks = ['\r', '\n'];

    /// <summary>Throws on a stray quote. Other cells of several lines get a note, since the signs can fail.</summary>
    public static void Check(CsvRow[] rows, char separator, List<string> notes)
    {
        (long Line, string Text)[] quoted =
            [.. from row in rows where row.QuotedText is not null select (row.Line, row.QuotedText)];
        if (quoted.Length == 0)
        {
            return;
        }

        CsvRow[] intact = Array.FindAll(rows, row => row.QuotedText is null);
        HashSet<(int, string)> familiar = [.. intact.SelectMany(row => Shapes(row.Cells))];
        int width = intact.Select(row => row.Width).DefaultIfEmpty().Max();
        foreach ((long line, string text) in quoted)
        {
            string[] lines = LinesOf(text);
            int likeRows = lines.Count(each => IsLikeARow(each, separator, width, familiar));
            bool swallowsRows = likeRows >= 2 && 2 * likeRows > lines.Length;
            if (swallowsRows || !IsWellFormed(text, separator))
            {
                throw new FormatException(
                    $"Line {line} opens a quote that is not closed in its cell. Remove the quote, or close it. "
                    + "Inside quotes, a quote is written twice.");
            }
        }

        (long longestLine, string longest) = quoted.MaxBy(row => LinesOf(row.Text).Length);
        notes.Add(
            $"{quoted.Length} rows have a quoted cell of several lines. The longest starts on line {longestLine}, "
            + $"and has {LinesOf(longest).Length} lines.");
    }

    private static string[] LinesOf(string text) => text.Split(LineBreaks, StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Whether half of a row's cells are there, each like one that its column has in another row.</summary>
    private static bool IsLikeARow(string line, char separator, int width, HashSet<(int, string)> familiar)
    {
        string[] cells = Array.ConvertAll(line.Split(separator), cell => CsvRow.Clean(cell).Trim('"'));
        return cells.Length > 1 && 2 * Shapes(cells).Count(familiar.Contains) >= width;
    }

    /// <summary>Each cell with its column. All numbers and dates count as alike.</summary>
    private static IEnumerable<(int Column, string Shape)> Shapes(string[] cells) =>
        cells.Select((cell, k) => (k, cell.Any(char.IsDigit) && !cell.Any(char.IsLetter) ? "0" : cell));

    private static bool IsWellFormed(string record, char separator)
    {
        var strict = CsvRow.OptionsFor(separator) with { MalformedData = CsvMalformedDataHandling.Throw };
        try
        {
            using var reader = CsvReader.FromText(record, strict);
            return reader.Read();
        }
        catch (CsvFormatException)
        {
            return false;
        }
    }
}
