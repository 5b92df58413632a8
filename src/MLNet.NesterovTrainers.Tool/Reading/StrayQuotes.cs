using CsvHelper;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>Tells a cell of several lines from a stray quote, which swallows the rows up to the next quote.</summary>
internal sealed class StrayQuotes
{
    private static readonly char[] LineBreaks = ['\r', '\n'];

    private readonly char _separator;
    private readonly HashSet<(int, string)> _familiar;
    private readonly int _width;

    /// <param name="rows">Rows that show what a row of the file looks like.</param>
    /// <param name="separator">What stands between the cells.</param>
    public StrayQuotes(CsvRow[] rows, char separator)
    {
        CsvRow[] intact = Array.FindAll(rows, row => row.QuotedText is null);
        _separator = separator;
        _familiar = [.. intact.SelectMany(row => Shapes(row.Cells))];
        _width = intact.Select(row => row.Width).DefaultIfEmpty().Max();
    }

    /// <summary>Throws on a stray quote. Other cells of several lines get a note, since the signs can fail.</summary>
    public static void Check(CsvRow[] rows, char separator, List<string> notes)
    {
        (long Line, string Text)[] quoted =
            [.. from row in rows where row.QuotedText is not null select (row.Line, row.QuotedText)];
        if (quoted.Length == 0)
        {
            return;
        }

        var quotes = new StrayQuotes(rows, separator);
        Array.ForEach(quoted, row => quotes.Check(row.Line, row.Text));

        (long longestLine, string longest) = quoted.MaxBy(row => LinesOf(row.Text).Length);
        notes.Add(
            $"{Wording.RowsHave(quoted.Length)} a quoted cell of several lines. "
            + $"The longest starts on line {longestLine}, and has {LinesOf(longest).Length} lines.");
    }

    /// <summary>Throws if the <see cref="CsvRow.QuotedText"/> of a row comes from a stray quote.</summary>
    public void Check(long line, string text)
    {
        string[] lines = LinesOf(text);
        int likeRows = lines.Count(IsLikeARow);
        bool swallowsRows = likeRows >= 2 && 2 * likeRows > lines.Length;
        if (swallowsRows || !IsWellFormed(text, _separator))
        {
            throw new FormatException(
                $"Line {line} opens a quote that is not closed in its cell. Remove the quote, or close it. "
                + "Inside quotes, a quote is written twice.");
        }
    }

    private static string[] LinesOf(string text) => text.Split(LineBreaks, StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Whether half of a row's cells are there, each like one that its column has in another row.</summary>
    private bool IsLikeARow(string line)
    {
        string[] cells = Array.ConvertAll(line.Split(_separator), cell => CsvRow.Clean(cell).Trim('"'));
        return cells.Length > 1 && 2 * Shapes(cells).Count(_familiar.Contains) >= _width;
    }

    /// <summary>Each cell with its column. All numbers and dates count as alike.</summary>
    private static IEnumerable<(int Column, string Shape)> Shapes(string[] cells) =>
        cells.Select((cell, k) => (k, cell.Any(char.IsDigit) && !cell.Any(char.IsLetter) ? "0" : cell));

    public static bool IsWellFormed(string text, char separator)
    {
        var strict = CsvRow.OptionsFor(separator) with { MalformedData = CsvMalformedDataHandling.Throw };
        try
        {
            using var reader = CsvReader.FromText(text, strict);
            while (reader.Read())
            {
                // Reading is the test.
            }

            return true;
        }
        catch (CsvFormatException)
        {
            return false;
        }
    }
}
