namespace MLNet.NesterovTrainers.Tool.Tests;

/// <summary>Writes small CSV texts, and reads them as the table example does.</summary>
internal static class Csv
{
    /// <summary>Row i is on line i + 2.</summary>
    public static string Of(string header, int rows, Func<int, string> row) =>
        $"{header}\n{string.Concat(Enumerable.Range(0, rows).Select(i => $"{row(i)}\n"))}";

    /// <summary>A column "x" in which each cell occurs with both classes, so that it tells nothing.</summary>
    public static string OfColumn(params string[] cells)
    {
        int rows = cells.Length * Math.Max(2, 2 * (20 / cells.Length));
        return Of("x;z;y", rows, i => $"{cells[i % cells.Length]};1;{i / cells.Length % 2}");
    }

    public static LabelledTable Read(string text, List<string> notes, Settings? settings = null) =>
        TableReader.Read(CsvFile.Parse(text, notes), settings ?? new Settings(), notes);

    /// <summary>What each of a column's cells is read as.</summary>
    public static T[] ReadColumn<T>(string[] cells, List<string> notes, Settings? settings = null)
    {
        Column column = Read(OfColumn(cells), notes, settings).Inputs[0];
        Assert.All(column, value => Assert.IsType<T>(value));
        return [.. column.Cast<T>().Take(cells.Length)];
    }

    public static string Refusal(string text, Settings? settings = null) =>
        Assert.Throws<FormatException>(() => Read(text, [], settings)).Message;

    public static void AssertOneNote(string expected, List<string> notes) =>
        Assert.Contains(expected, Assert.Single(notes), StringComparison.Ordinal);
}
