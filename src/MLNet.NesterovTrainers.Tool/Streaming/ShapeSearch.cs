namespace MLNet.NesterovTrainers.Tool;

/// <summary>
/// Finds the separator and the header of a new file. It goes by the names and the number of columns that the training
/// file had, and never by what the cells hold, so one row is enough.
/// </summary>
/// <param name="format">How the training file was read.</param>
/// <param name="classes">The model's classes.</param>
/// <param name="head">The new file's first lines.</param>
/// <param name="hasHeader">What the user says, if anything.</param>
internal sealed class ShapeSearch(FileFormat format, string[] classes, string head, bool? hasHeader)
{
    private const int RowsSearched = 200;

    private readonly HashSet<string> _names = new(format.Header, StringComparer.OrdinalIgnoreCase);

    /// <summary>The training file's separator is first, so that it wins a tie.</summary>
    private IEnumerable<char> Separators =>
        CsvFile.Separators.Where(head.Contains).Prepend(format.Separator).Distinct();

    public TableShape Find(List<string> notes)
    {
        if (string.IsNullOrWhiteSpace(head))
        {
            throw new FormatException("The file is empty.");
        }

        if (hasHeader != false && ByNames() is { } named)
        {
            NoteWhatIsNoData(named.HeaderRow!, named.Separator, notes);
            return named;
        }

        // Lines of text have only two columns, so they need no names even if the training file had some.
        bool needsNames = format.HasHeader && hasHeader != false && format.Layout != FileLayout.Lines;
        if (needsNames && format.Inputs.Length > 0)
        {
            throw new FormatException(
                $"The file's first row does not name the columns that the model reads: {NamesOf(format.Inputs)}. "
                + "If it has no header, and its columns are in the training file's order, give --no-header.");
        }

        TableShape shape = format.Layout == FileLayout.Lines ? OfLines(notes) : ByPlaces();
        return needsNames || hasHeader == true ? shape with { HeaderRow = shape.FirstRows[0] } : shape;
    }

    private static string NamesOf(ColumnFormat[] columns) =>
        ColumnRoles.List(Array.ConvertAll(columns, column => column.Name));

    private static bool IsTitleAbove(CsvRow row, CsvRow header) =>
        row.FilledCells < header.FilledCells || row.Cells[0].StartsWith('#');

    private bool UsesQuotes(char separator) => format.UsesQuotes || separator != format.Separator;

    private CsvRow[] RowsOf(char separator) =>
        [.. CsvRow.Split(head, separator, UsesQuotes(separator)).Take(RowsSearched)];

    private int KnownNames(CsvRow? row) => row?.Cells.Distinct().Count(_names.Contains) ?? 0;

    /// <summary>The shape whose header has the most of the training file's names. Null if no row has any.</summary>
    private TableShape? ByNames() =>
        Separators.Select(ByNames).OfType<TableShape>().MaxBy(shape => KnownNames(shape.HeaderRow));

    private TableShape? ByNames(char separator)
    {
        CsvRow[] rows = RowsOf(separator);

        // A text may well be the word "text", so only the first line can be the header of texts.
        bool isOfLines = format.Layout == FileLayout.Lines;
        CsvRow? header = rows.Take(isOfLines ? 1 : rows.Length).MaxBy(KnownNames);
        if (header is null || KnownNames(header) == 0)
        {
            return null;
        }

        CsvRow[] above = [.. rows.TakeWhile(row => row != header)];
        CsvRow[] below = rows[(above.Length + 1)..];
        bool lacksText = isOfLines && format.Inputs.Any(input => ColumnRoles.Find(header.Cells, input.Name) is []);
        if (lacksText || !Array.TrueForAll(above, row => IsTitleAbove(row, header)))
        {
            return null;
        }

        bool hasRowNames = format.HasRowNames && HeaderGuess.LacksRowNames(header, below, separator);
        string[] names = hasRowNames ? ["", .. header.Cells] : header.Cells;
        return new TableShape([.. names.Select(CsvFile.NameOf)], separator, UsesQuotes(separator), below)
        {
            HeaderRow = header,
            EndsInRawText = isOfLines && separator == format.Separator && names[^1] == format.Header[^1],
        };
    }

    /// <summary>A text may come after a label and a tab, or alone.</summary>
    private TableShape OfLines(List<string> notes)
    {
        CsvRow[] rows = RowsOf(format.Separator);
        bool hasLabels = 2 * rows.Count(row => row.Cells.Length > 1) > rows.Length;
        string[] header = hasLabels ? format.Header : format.Header[1..];
        if (Separators.Any(separator => CutsEveryLineAlike(separator, separator == format.Separator ? 3 : 2)))
        {
            notes.Add(
                "The file looks like a table, but is read as lines of text. "
                + $"If it is a table, its header must call the text's column {Excerpt.Quoted(format.Header[^1])}.");
        }

        if (hasLabels)
        {
            CheckLabels(Array.FindAll(rows[(hasHeader == true ? 1 : 0)..], row => row.Cells.Length > 1), notes);
        }

        return new TableShape(header, format.Separator, format.UsesQuotes, rows) { EndsInRawText = true };
    }

    /// <summary>What stands before a tab is not scored, so it must be neither the text nor a header.</summary>
    private void CheckLabels(CsvRow[] rows, List<string> notes)
    {
        var finder = new ClassFinder(format.Label, classes);
        CsvRow[] odd = Array.FindAll(rows, row => finder.PlaceOf(row.Cells[0]) is null && !finder.IsMissing(row.Cells[0]));
        if (odd.Length == 0)
        {
            return;
        }

        string fault = $"Line {odd[0].Line} has {Excerpt.Quoted(odd[0].Cells[0])} before its tab, which is no class.";
        bool areSingleWords = Array.TrueForAll(odd, row => FreeText.WordsIn(row.Cells[0]) <= 1);
        bool isPlaceholder = odd.DistinctBy(row => row.Cells[0]).Count() == 1;
        if (2 * odd.Length > rows.Length && !(areSingleWords && (isPlaceholder || hasHeader is not null)))
        {
            throw new FormatException(
                $"{fault} Give the file a header that calls the text's column {Excerpt.Quoted(format.Header[^1])}. "
                + "Or, if each line is an ID, a tab and a text, give --no-header or --header.");
        }

        if (hasHeader is null)
        {
            string advice = odd[0] == rows[0] ? " If that line is a header, give --header." : "";
            notes.Add($"{fault} Only what follows the tab is scored.{advice}");
        }
    }

    private bool CutsEveryLineAlike(char separator, int leastCells) =>
        RowsOf(separator) is [var first, _, ..] rows
        && first.Cells.Length >= leastCells
        && Array.TrueForAll(rows, row => row.Cells.Length == first.Cells.Length);

    /// <summary>The columns are the training file's, with or without its label.</summary>
    private TableShape ByPlaces()
    {
        string[] unlabelled = Array.FindAll(format.Header, name => name != format.Label.Name);

        // In a file of one column, a comma could be taken for a separator.
        foreach (char separator in unlabelled.Length == 1 ? [format.Separator] : Separators)
        {
            CsvRow[] rows = RowsOf(separator);
            int? cells = rows.GroupBy(row => row.Cells.Length).MaxBy(same => same.Count())?.Key;
            if (cells == format.Header.Length || cells == unlabelled.Length)
            {
                return new TableShape(cells == unlabelled.Length ? unlabelled : format.Header, separator, true, rows);
            }
        }

        throw new FormatException(
            $"Without a header, each row needs the training file's {format.Header.Length} cells in their order, "
            + $"or {unlabelled.Length} without the label.");
    }

    private void NoteWhatIsNoData(CsvRow header, char separator, List<string> notes)
    {
        if (RowsOf(separator)[0].Line is long first && first < header.Line)
        {
            notes.Add($"Left out what stands above the header on line {header.Line}, from line {first}.");
        }
        else if (!format.HasHeader && hasHeader is null)
        {
            notes.Add($"Line {header.Line} is read as a header. If it is data, give --no-header.");
        }
    }
}
