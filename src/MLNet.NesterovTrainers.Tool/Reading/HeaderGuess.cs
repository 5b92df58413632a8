namespace MLNet.NesterovTrainers.Tool;

/// <summary>Tells a header from a row of data.</summary>
internal static class HeaderGuess
{
    private const int RowsThatShowAType = 200;

    private enum Sign
    {
        None,
        OfData,
        OfAName,

        /// <summary>Words above numbers or dates, which settles the matter.</summary>
        OfAHeader,
    }

    public static bool IsData(CsvRow first, CsvRow[] below)
    {
        Sign[] signs = [.. first.Cells.Take(first.Width).Select((cell, k) => SignOf(cell, CellsOf(below, k)))];
        return !CountsTheColumns(first)
            && !signs.Contains(Sign.OfAHeader)
            && signs[^1] != Sign.OfAName
            && signs.Count(sign => sign == Sign.OfData) > signs.Count(sign => sign == Sign.OfAName);
    }

    /// <summary>Whether a header lacks the first cell, because R gives no name to the column of row names.</summary>
    public static bool LacksRowNames(CsvRow header, CsvRow[] below, char separator)
    {
        // An unquoted decimal comma also makes every row one cell longer. But R puts its row names in quotes.
        int width = header.Cells.Length + 1;
        return header.FilledCells == header.Cells.Length
            && !header.Cells[0].StartsWith('#')
            && Array.TrueForAll(below, row => row.Cells.Length == width && (row.StartsWithQuote || separator != ','))
            && Array.Exists(below, row => row.Width == width)
            && below.DistinctBy(row => row.Cells[0]).Count() == below.Length;
    }

    private static string[] CellsOf(CsvRow[] rows, int column) =>
        Array.ConvertAll(rows, row => row.Cells.ElementAtOrDefault(column) ?? "");

    private static Sign SignOf(string cell, string[] below)
    {
        if (MissingMarks.AmongQuantities(cell))
        {
            return Sign.None;
        }

        string[] sample = [.. below.Where(each => !MissingMarks.AmongQuantities(each)).Take(RowsThatShowAType)];
        if (sample.Length > 0 && Array.TrueForAll(sample, IsQuantity) && !IsQuantity(cell))
        {
            return Sign.OfAHeader;
        }

        // A header may be repeated on each page, but it is never a common value.
        if (below.Count(each => each == cell) > below.Length / 1000)
        {
            return Sign.OfData;
        }

        int different = sample.Distinct().Count();
        if (IsQuantity(cell) && different > 2)
        {
            return Sign.OfData;
        }

        return 2 * different <= sample.Length ? Sign.OfAName : Sign.None;
    }

    private static bool IsQuantity(string cell) =>
        Enum.GetValues<DecimalMark>().Any(mark => NumberSpelling.Parse(cell, mark) is not null)
        || Enum.GetValues<DateOrder>().Any(order => DateSpelling.Parse(cell, order) is not null);

    /// <summary>pandas calls columns that have no names 0, 1, 2 and so on.</summary>
    private static bool CountsTheColumns(CsvRow row) =>
        row.Width > 2 && row.Cells.Take(row.Width).Select((cell, k) => cell == $"{k}").All(fits => fits);
}
