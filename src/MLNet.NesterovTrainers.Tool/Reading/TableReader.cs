using System.Globalization;
using Microsoft.Data.Analysis;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>
/// Turns a CSV file into typed columns and a label, without the console. What it leaves out, guesses or suspects
/// goes into the notes. A file that it cannot read with confidence is a <see cref="FormatException"/>.
/// </summary>
internal static class TableReader
{
    public static LabelledTable Read(string path, Settings settings, List<string> notes) =>
        Read(CsvFile.Read(path, settings.Encoding, notes), settings, notes);

    public static LabelledTable Read(CsvFile file, Settings settings, List<string> notes)
    {
        CheckThatTheHeaderIsNoData(file);
        var roles = new ColumnRoles(file.Header, settings);
        int[] used = [.. Enumerable.Range(0, file.Header.Length).Except(roles.Ignored)];
        if (used.GroupBy(k => file.Header[k]).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw new FormatException($"Two columns are called {Excerpt.Quoted(twice.Key)}. Rename one.");
        }

        // The label comes first, so that a row that is left out, such as one of totals, cannot change a column's type.
        string labelName = file.Header[roles.Label];
        DataFrameColumn label = ReadColumns(file, used, [roles.Label], roles, settings, notes).Single();
        (CsvRow Row, string Label)[] rows = [.. file.Rows.Zip(label.Cast<object>().Select(ClassOf))];
        rows = WithoutUnlabelled(rows, notes);
        CheckClasses(labelName, rows);
        rows = WithoutRareClasses(rows, notes);
        file = file with { Rows = Array.ConvertAll(rows, each => each.Row) };

        int[] inputIndices = Array.FindAll(used, k => k != roles.Label);
        DataFrameColumn[] columns = ReadColumns(file, used, inputIndices, roles, settings, notes);
        DataFrameColumn[] inputs =
            [.. columns.Where((column, i) => roles.Numbers.Contains(inputIndices[i]) || RowIds.Admit(column, notes))];
        if (inputs.Length == 0)
        {
            throw new FormatException("The file has no column to learn from.");
        }

        NoteStrayFullStops(inputs, notes);
        RenameReserved(inputs, notes);
        var table = new LabelledTable(inputs, labelName, Array.ConvertAll(rows, each => each.Label));
        Leaks.Note(table, notes);
        return table;
    }

    /// <summary>Types the wanted columns. Any of those that are used may show the file's conventions.</summary>
    private static DataFrameColumn[] ReadColumns(
        CsvFile file, int[] used, int[] wanted, ColumnRoles roles, Settings settings, List<string> notes)
    {
        Dictionary<int, CsvColumn> columns = used.ToDictionary(k => k, k => new CsvColumn(file, k));
        CsvColumn[] witnesses = [.. used.Except(roles.Categories).Select(k => columns[k])];
        var reader = new ColumnReader(witnesses, file.Separator, settings, notes);
        return Array.ConvertAll(wanted, k =>
        {
            if (roles.Categories.Contains(k))
            {
                return reader.ReadCategories(columns[k]);
            }

            return roles.Numbers.Contains(k) ? reader.ReadNumbers(columns[k]) : reader.Infer(columns[k]);
        });
    }

    /// <summary>The name of a label's class, which is empty for a missing label.</summary>
    private static string ClassOf(object value) =>
        LabelledTable.IsMissing(value) ? "" : Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";

    private static (CsvRow, string)[] WithoutUnlabelled((CsvRow Row, string Label)[] rows, List<string> notes)
    {
        if (Array.FindAll(rows, each => each.Label.Length == 0) is [var first, ..] unlabelled)
        {
            notes.Add($"Left out {unlabelled.Length} rows without a label, from line {first.Row.Line}.");
        }

        return Array.FindAll(rows, each => each.Label.Length > 0);
    }

    /// <summary>A class of very few rows cannot be in every fold, and is often a typing error.</summary>
    private static (CsvRow, string)[] WithoutRareClasses((CsvRow Row, string Label)[] rows, List<string> notes)
    {
        HashSet<string> rare =
        [
            .. rows.GroupBy(each => each.Label)
                .Where(same => same.Count() < LabelledTable.LeastPerClass)
                .Select(same => same.Key),
        ];
        if (rare.Count > 0)
        {
            (CsvRow row, string label) = rows.First(each => rare.Contains(each.Label));
            notes.Add(
                $"Left out {rare.Count} classes of fewer than {LabelledTable.LeastPerClass} rows, "
                + $"such as {Excerpt.Quoted(label)} on line {row.Line}.");
        }

        return Array.FindAll(rows, each => !rare.Contains(each.Label));
    }

    /// <summary>The cells of a header are not found again below it, and few of them are numbers.</summary>
    private static void CheckThatTheHeaderIsNoData(CsvFile file)
    {
        bool OccursBelow(int k) => file.Rows.Any(row => row.Cells[k] == file.Header[k]);
        bool IsNumber(int k) =>
            Enum.GetValues<DecimalMark>().Any(mark => NumberSpelling.Parse(file.Header[k], mark) is not null);
        bool IsDate(int k) =>
            Enum.GetValues<DateOrder>().Any(order => DateSpelling.Parse(file.Header[k], order) is not null);

        int width = file.Header.Length;
        int likeData = Enumerable.Range(0, width).Count(k => IsNumber(k) || IsDate(k) || OccursBelow(k));
        if (OccursBelow(width - 1) && 2 * likeData > width)
        {
            throw new FormatException(
                $"The first row looks like data, as {Excerpt.Quoted(file.Header[^1])} occurs again below it. "
                + "Add a header that names the columns.");
        }
    }

    private static void CheckClasses(string name, (CsvRow Row, string Label)[] rows)
    {
        const int Least = LabelledTable.LeastPerClass;
        int[] sizes = [.. rows.GroupBy(each => each.Label).Select(same => same.Count())];
        if (sizes.Count(size => size >= Least) < 2 || sizes.Where(size => size < Least).Sum() > rows.Length / 4)
        {
            throw new FormatException(
                $"Column {Excerpt.Quoted(name)} has {sizes.Length} values in {rows.Length} rows, but a label needs "
                + $"two or more classes of at least {Least} rows each. Name the label with --label.");
        }
    }

    /// <summary>"Paris." beside "Paris" is probably a typing error, but may be another code.</summary>
    private static void NoteStrayFullStops(DataFrameColumn[] inputs, List<string> notes)
    {
        foreach (StringDataFrameColumn column in inputs.OfType<StringDataFrameColumn>())
        {
            HashSet<string> categories = [.. column];
            if (categories.FirstOrDefault(each => each is [_, .., '.'] && categories.Contains(each[..^1])) is { } twin)
            {
                notes.Add(
                    $"In column {Excerpt.Quoted(column.Name)}, {Excerpt.Quoted(twin)} and "
                    + $"{Excerpt.Quoted(twin[..^1])} are read as two categories.");
            }
        }
    }

    /// <summary>Frees the names of the columns that the trainer reads. It only writes "Score" and the like.</summary>
    private static void RenameReserved(DataFrameColumn[] inputs, List<string> notes)
    {
        foreach (DataFrameColumn column in inputs.Where(column => column.Name is "Label" or "Features"))
        {
            string name = $"{column.Name} (input)";
            for (int number = 2; Array.Exists(inputs, other => other.Name == name); number++)
            {
                name = $"{column.Name} (input {number})";
            }

            notes.Add($"Column '{column.Name}' is called '{name}' in the model, which needs that name itself.");
            column.SetName(name);
        }
    }
}
