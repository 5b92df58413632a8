namespace MLNet.NesterovTrainers.Tool;

/// <summary>The header and the rows of a CSV file as people save it. What it leaves out goes into the notes.</summary>
/// <param name="Header">The columns' names.</param>
/// <param name="Rows">Each has a cell for every column.</param>
/// <param name="Separator">What stands between the cells.</param>
internal sealed record CsvFile(string[] Header, CsvRow[] Rows, char Separator)
{
    private const int RowsThatShowTheSeparator = 1000;

    // The comma comes last, because it also occurs inside the numbers and texts of other files.
    public static readonly char[] Separators = ['\t', ';', '|', ','];

    public FileLayout Layout { get; init; }

    public bool HasHeader { get; init; }

    public bool HasRowNames { get; init; }

    public bool UsesQuotes { get; init; } = true;

    /// <param name="text">The whole file.</param>
    /// <param name="notes">Gets what was left out or guessed.</param>
    /// <param name="hasHeader">Null to tell from the first row.</param>
    public static CsvFile Parse(string text, List<string> notes, bool? hasHeader = null)
    {
        text = text.TrimStart('\uFEFF');
        return TextLines.Parse(text, hasHeader, notes) ?? ParseTable(text, hasHeader, notes);
    }

    /// <summary>The name of a column that the file does not name.</summary>
    public static string NameOf(string cell, int column) => cell.Length > 0 ? cell : $"column {column + 1}";

    private static CsvFile ParseTable(string text, bool? hasHeader, List<string> notes)
    {
        char separator = Separators.MaxBy(each => FittingRows(text, each));
        CsvRow[] rows = [.. CsvRow.Split(text, separator)];
        StrayQuotes.Check(rows, separator, notes);
        if (rows.Count(row => row.FilledCells > 1) < 2)
        {
            throw new FormatException(
                "The file needs some rows, with cells that are separated by commas, semicolons, tabs or bars.");
        }

        int first = FindHeader(rows);
        if (first < 0)
        {
            throw new FormatException("No row names most of the columns, so the file has no header.");
        }

        int last = Array.FindLastIndex(rows, row => row.FilledCells > 1);
        CsvRow[] body = Array.FindAll(rows[first..(last + 1)], row => !IsComment(row));
        int width = Math.Max(rows[first].Width, UsualWidth(rows));
        bool hasRowNames = hasHeader != false && first > 0
            && HeaderGuess.LacksRowNames(rows[first - 1], body, separator)
            && HeaderGuess.IsData(body[0], body[1..]);

        CsvRow? header = null;
        if (hasRowNames)
        {
            header = rows[first - 1];
            notes.Add($"The header on line {header.Line} is one cell short, so each row's first cell is its name.");
        }
        else if (hasHeader ?? !HeaderGuess.IsData(rows[first], body[1..]))
        {
            header = rows[first];
            body = Array.FindAll(body, row => !Repeats(row, header));
        }
        else if (hasHeader is null)
        {
            notes.Add(
                $"Line {rows[first].Line} looks like data, so the columns are called 'column 1' and so on. "
                + "If it is a header, give --header.");
        }

        if (rows.Except(body).Where(row => row != header).ToArray() is [var skipped, ..] all)
        {
            notes.Add($"Left out {all.Length} titles, notes or repeated headers, from line {skipped.Line}.");
        }

        CheckWidths(header ?? rows[first], body, width, separator);
        string[] cells = hasRowNames ? ["", .. header!.Cells] : header?.Cells ?? [.. Enumerable.Repeat("", width)];
        return new CsvFile([.. cells[..width].Select(NameOf)], FillShortRows(body, width, notes), separator)
        {
            HasHeader = header is not null,
            HasRowNames = hasRowNames,
        };
    }

    /// <summary>How many of the first rows a separator cuts into several cells that fit under a header.</summary>
    private static int FittingRows(string text, char separator)
    {
        CsvRow[] rows = [.. CsvRow.Split(text, separator).Take(RowsThatShowTheSeparator)];
        int first = FindHeader(rows);
        return first < 0 ? 0 : rows[first..].Count(row => row.FilledCells > 1 && row.Width <= rows[first].Cells.Length);
    }

    /// <summary>The index of the first row that is no title, or -1.</summary>
    private static int FindHeader(CsvRow[] rows)
    {
        // A title has few cells filled, or fewer cells than a row. A comment may have more cells than any row.
        int width = UsualWidth(rows);
        int longest = rows.Where(row => !row.Cells[0].StartsWith('#')).Select(row => row.Cells.Length)
            .Append(width).Max();
        return Array.FindIndex(
            rows,
            row => row.FilledCells > Math.Max(1, width / 2) && row.Cells.Length >= width && row.Width <= longest);
    }

    /// <summary>How many columns are used by the rows that have the commonest number of cells.</summary>
    private static int UsualWidth(CsvRow[] rows) => rows
        .Where(row => row.FilledCells > 1)
        .GroupBy(row => row.Cells.Length)
        .MaxBy(same => same.Count())
        ?.Max(row => row.Width) ?? 0;

    private static bool Repeats(CsvRow row, CsvRow header) =>
        row.Cells.Take(header.Width).SequenceEqual(header.Cells.Take(header.Width));

    private static bool IsComment(CsvRow row) => row.Cells[0].StartsWith('#') && row.FilledCells == 1;

    private static void CheckWidths(CsvRow header, CsvRow[] body, int width, char separator)
    {
        if (Array.Find(body, row => row.Width > width) is { } odd)
        {
            throw new FormatException(
                $"Line {odd.Line} has {odd.Cells.Length} cells, but the header has {width}. "
                + $"A cell that holds '{separator}' needs quotes.");
        }

        // If every row is short, it is likelier that the names are out of step with the cells.
        if (Array.TrueForAll(body, row => row.Cells.Length < width))
        {
            throw new FormatException(
                $"The header on line {header.Line} has {width} cells, but no row has as many. "
                + $"A name that holds '{separator}' needs quotes.");
        }
    }

    private static CsvRow[] FillShortRows(CsvRow[] body, int width, List<string> notes)
    {
        CsvRow[] shortRows = Array.FindAll(body, row => row.Cells.Length < width);
        if (shortRows.Length > 0)
        {
            notes.Add(
                $"{Wording.RowsHave(shortRows.Length)} fewer cells than the header, from line {shortRows[0].Line}. "
                + "The cells at their ends are read as missing.");
        }

        return Array.ConvertAll(body, row => row.Cells.Length >= width
            ? row
            : row with { Cells = [.. row.Cells, .. Enumerable.Repeat("", width - row.Cells.Length)] });
    }
}
