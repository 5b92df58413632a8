namespace MLNet.NesterovTrainers.Tool;

/// <summary>Reads lines of a label, a tab and a text. A quote in such a text is often just a quote.</summary>
internal static class TextLines
{
    private const int MostWordsInAName = 2;
    private const double NearlyAll = 0.9;

    /// <summary>Null if the file is of another kind.</summary>
    public static CsvFile? Parse(string text, bool? hasHeader, List<string> notes)
    {
        if (!text.Contains('\t'))
        {
            return null;
        }

        // Quotes count only if all of them are in order, as when a spreadsheet or a CSV library wrote the file.
        bool usesQuotes = text.Contains("\t\"", StringComparison.Ordinal) && StrayQuotes.IsWellFormed(text, '\t');
        CsvRow[] rows = [.. CsvRow.Split(text, '\t', usesQuotes)];
        CsvRow[] pairs = Array.FindAll(rows, row => row.Width == 2);
        bool hasFewLabels = 2 * pairs.DistinctBy(row => row.Cells[0]).Count() <= pairs.Length;
        IEnumerable<string> texts = pairs.Select(row => row.Cells[1]);
        if (pairs.Length < NearlyAll * rows.Length || !hasFewLabels || !FreeText.IsIn(texts))
        {
            return null;
        }

        StrayQuotes.Check(rows, '\t', notes);
        if (Array.FindAll(rows, row => row.Cells.Length == 1) is [var first, ..] lone)
        {
            notes.Add($"Left out {lone.Length} lines without a tab, from line {first.Line}.");
        }

        rows = [.. rows.Where(row => row.Cells.Length > 1).Select(row => row.JoinedFrom(1))];
        bool isNamed = hasHeader ?? IsHeader(rows);
        return new CsvFile(isNamed ? rows[0].Cells : ["label", "text"], isNamed ? rows[1..] : rows, '\t')
        {
            Layout = FileLayout.Lines,
            HasHeader = isNamed,
            UsesQuotes = usesQuotes,
        };
    }

    private static bool IsHeader(CsvRow[] rows) =>
        rows[0].FilledCells == 2
        && FreeText.WordsIn(rows[0].Cells[1]) <= MostWordsInAName
        && rows.Count(row => row.Cells[0] == rows[0].Cells[0]) == 1;
}
