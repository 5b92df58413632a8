using System.Text;
using System.Text.RegularExpressions;
using CsvHelper;
using Examples;

namespace TableClassification;

/// <summary>The cells of a row, and the line of the file on which it starts. A quote that is never closed swallows the lines after it.</summary>
internal sealed record CsvRow(long Line, string[] Cells, bool HasOpenQuote)
{
    public int FilledCells => Cells.Count(cell => cell.Length > 0);
}

/// <summary>The header and the rows of a CSV file as people save it. What it has to leave out goes into the notes.</summary>
internal sealed partial record CsvFile(string[] Header, CsvRow[] Rows, char Separator)
{
    // The comma comes last, because it also occurs inside the numbers and texts of other files.
    private static readonly char[] Separators = ['\t', ';', '|', ','];

    public static CsvFile Read(string path, string? encoding, List<string> notes) => Parse(Decode(File.ReadAllBytes(path), encoding, notes), notes);

    public static CsvFile Parse(string text, List<string> notes)
    {
        // The separator is the one that gives the most rows the same number of cells.
        (char Separator, CsvRow[] Rows)[] readings = Array.ConvertAll(Separators, separator => (separator, Split(text, separator)));
        (char separator, CsvRow[] rows) = readings.MaxBy(reading => UsualRows(reading.Rows).Length);
        if (Array.Find(rows, row => row.HasOpenQuote) is { } open)
        {
            throw new FormatException($"Line {open.Line} opens a quote that is not closed.");
        }

        CsvRow[] usual = UsualRows(rows);
        if (usual.Length < 2)
        {
            throw new FormatException("The file needs a header and some rows, with cells that are separated by commas, semicolons, tabs or bars.");
        }

        // A title has few cells filled, or fewer cells than a row.
        int width = usual.Max(row => Array.FindLastIndex(row.Cells, cell => cell.Length > 0) + 1);
        int first = Array.FindIndex(rows, row => row.FilledCells > Math.Max(1, width / 2) && row.Cells.Length >= width);
        int last = Array.FindLastIndex(rows, row => row.FilledCells > 1);
        if (first < 0)
        {
            throw new FormatException("No row names most of the columns, so the file has no header.");
        }

        string[] header = rows[first].Cells[..width];
        CsvRow[] body = [.. rows[(first + 1)..(last + 1)].Where(row => !row.Cells.Take(width).SequenceEqual(header) && !IsComment(row))];
        if (rows.Except(body).FirstOrDefault(row => row != rows[first]) is { } skipped)
        {
            notes.Add($"Left out {rows.Length - body.Length - 1} titles, notes or repeated headers, from line {skipped.Line}.");
        }

        if (Array.Find(body, row => row.Cells.Length < width || row.Cells.Skip(width).Any(cell => cell.Length > 0)) is { } odd)
        {
            throw new FormatException($"Line {odd.Line} has {odd.Cells.Length} cells, but the header has {width}. A cell that holds '{separator}' needs quotes, and an empty one needs its separator.");
        }

        return new CsvFile([.. header.Select((name, k) => name.Length > 0 ? name : $"column {k + 1}")], body, separator);
    }

    private static bool IsComment(CsvRow row) => row.Cells[0].StartsWith('#') && row.FilledCells == 1;

    private static string Decode(byte[] bytes, string? encoding, List<string> notes)
    {
        try
        {
            return (encoding is null ? FileEncoding.Of(bytes) : FileEncoding.Named(encoding)).GetString(bytes);
        }
        catch (DecoderFallbackException)
        {
            // A wrong guess garbles some names, but equal cells stay equal, so the model is the same.
            notes.Add("The file is not UTF-8, and was read as windows-1252. If names look wrong, give its --encoding.");
            return FileEncoding.Named("windows-1252").GetString(bytes);
        }
    }

    /// <summary>The rows that are not blank.</summary>
    private static CsvRow[] Split(string text, char separator)
    {
        var options = new CsvReaderOptions { Separator = separator, HasHeader = false, TrimWhitespace = true, TrackLineNumbers = true };
        using var reader = CsvReader.FromText(text.TrimStart('\uFEFF'), options);
        List<CsvRow> rows = [];
        while (reader.Read())
        {
            string[] cells = [.. Enumerable.Range(0, reader.FieldCount).Select(k => Clean(reader.GetString(k)))];
            bool isOpen = reader.RawRecord.TrimEnd("\r\n"u8).Contains((byte)'\n') && reader.RawRecord.Count((byte)'"') % 2 == 1;
            rows.Add(new CsvRow(reader.LineNumber, cells, isOpen));
        }

        return [.. rows.Where(row => row.FilledCells > 0)];
    }

    /// <summary>The rows that have the commonest number of cells, of those with more than one.</summary>
    private static CsvRow[] UsualRows(CsvRow[] rows) => [.. rows.Where(row => row.FilledCells > 1).GroupBy(row => row.Cells.Length).MaxBy(same => same.Count())?.AsEnumerable() ?? []];

    /// <summary>Gives each letter and each space one spelling, and drops what cannot be seen.</summary>
    private static string Clean(string cell) => Spaces().Replace(Invisible().Replace(cell, ""), " ").Trim().Normalize(NormalizationForm.FormKC);

    [GeneratedRegex(@"[\s\p{Cc}]+")]
    private static partial Regex Spaces();

    [GeneratedRegex(@"[\p{Cf}\uFFFE]")]
    private static partial Regex Invisible();
}
