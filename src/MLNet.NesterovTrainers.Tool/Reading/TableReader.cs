namespace MLNet.NesterovTrainers.Tool;

/// <summary>
/// Turns a training file into typed columns and a label, without the console. What it leaves out, guesses or suspects
/// goes into the notes. A file that it cannot read with confidence is a <see cref="FormatException"/>.
/// </summary>
internal static class TableReader
{
    public static LabelledTable Read(string path, Settings settings, List<string> notes)
    {
        using var file = InputFile.Open(path);
        if (LibSvmTable.IsKindOf(file))
        {
            return LibSvmTable.Read(file, settings with { File = path }, notes);
        }

        string text = CsvText.Decode(file.ReadAll(), settings.Encoding, notes);
        return Read(CsvFile.Parse(text, notes, settings.HasHeader), settings, notes);
    }

    public static LabelledTable Read(CsvFile file, Settings settings, List<string> notes)
    {
        var roles = new ColumnRoles(file, settings);
        int[] used = [.. Enumerable.Range(0, file.Header.Length).Except(roles.Ignored)];
        if (used.GroupBy(k => file.Header[k]).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw new FormatException($"Two columns are called {Excerpt.Quoted(twice.Key)}. Rename one.");
        }

        // The label comes first, so that a row that is left out, such as one of totals, cannot change a column's type.
        ColumnFormat label = GuessFormats(file, used, [roles.Label], roles, settings, notes).Single();
        (CsvRow Row, string Label)[] rows = [.. file.Rows.Zip(ClassesOf(new CsvColumn(file, roles.Label), label))];
        rows = WithoutUnlabelled(rows, notes);
        string[] labels = Array.ConvertAll(rows, each => each.Label);
        CheckClasses($"Column {Excerpt.Quoted(label.Name)}", labels, " Name the label with --label.");
        rows = WithoutRareClasses(rows, notes);
        file = file with { Rows = Array.ConvertAll(rows, each => each.Row) };

        int[] wanted = Array.FindAll(used, k => k != roles.Label && k != roles.Weights && k != roles.SamplingKey);
        ColumnFormat[] formats = RenameReserved(GuessFormats(file, used, wanted, roles, settings, notes), notes);
        (ColumnFormat Format, Column Values)[] inputs =
        [
            .. wanted.Zip(formats, (k, format) => (format, values: new CsvColumn(file, k).Read(format)))
                .Where((input, i) => roles.Numbers.Contains(wanted[i]) || RowIds.Admit(input.values, notes)),
        ];
        if (inputs.Length == 0)
        {
            throw new FormatException("The file has no column to learn from.");
        }

        CsvColumn? weights = roles.Weights is int weight ? new CsvColumn(file, weight) : null;
        var format = new FileFormat(file.Layout, file.Header, label, Array.ConvertAll(inputs, input => input.Format))
        {
            Separator = file.Separator,
            HasHeader = file.HasHeader,
            HasRowNames = file.HasRowNames,
            UsesQuotes = file.UsesQuotes,
            Encoding = settings.Encoding,
            Weight = weights is null ? null : new FormatGuesser([weights], file.Separator, settings, []).Infer(weights),
        };
        Column[] columns = Array.ConvertAll(inputs, input => input.Values);
        var table = new LabelledTable(columns, Array.ConvertAll(rows, each => each.Label), format)
        {
            Weights = weights is null ? null : WeightsOf(weights, format.Weight!),
            SamplingKeys = roles.SamplingKey is int key ? KeysOf(new CsvColumn(file, key)) : null,
        };
        RequireWeightInEachClass(table);
        NoteStrayFullStops(columns, notes);
        Leaks.Note(table, notes);
        return weights is null ? table : WithLightestClassFirst(table);
    }

    private static LabelledTable WithLightestClassFirst(LabelledTable table)
    {
        ILookup<string, double> weights = table.Labels.Zip(table.Weights!).ToLookup(row => row.First, row => row.Second);
        return table with { Classes = [.. table.Classes.OrderBy(name => weights[name].Sum())] };
    }

    /// <summary>Types the wanted columns. Any of those that are used may show the file's conventions.</summary>
    private static ColumnFormat[] GuessFormats(
        CsvFile file, int[] used, int[] wanted, ColumnRoles roles, Settings settings, List<string> notes)
    {
        Dictionary<int, CsvColumn> columns = used.ToDictionary(k => k, k => new CsvColumn(file, k));
        CsvColumn[] witnesses = [.. used.Except(roles.Categories).Except(roles.Texts).Select(k => columns[k])];
        var guesser = new FormatGuesser(witnesses, file.Separator, settings, notes);
        return Array.ConvertAll(wanted, k => k switch
        {
            _ when roles.Categories.Contains(k) => guesser.AsCategories(columns[k]),
            _ when roles.Numbers.Contains(k) => guesser.AsNumbers(columns[k]) with { UnreadableIsMissing = true },
            _ when roles.Texts.Contains(k) => FormatGuesser.AsText(columns[k]),
            _ => guesser.Infer(columns[k]),
        });
    }

    /// <summary>Each row's class in its commonest spelling, so that +1 stays +1. A missing one is empty.</summary>
    private static IEnumerable<string> ClassesOf(CsvColumn column, ColumnFormat format)
    {
        Column values = column.Read(format);
        Dictionary<object, string> names = values.Zip(column.Spellings)
            .GroupBy(row => row.First, row => row.Second.Spelling)
            .ToDictionary(same => same.Key, same => same.GroupBy(each => each).MaxBy(each => each.Count())!.Key);
        return values.Select(value => Column.IsMissing(value) ? "" : names[value]);
    }

    private static double[] WeightsOf(CsvColumn column, ColumnFormat format)
    {
        double[] weights = column.Read(format).Quantities();
        int odd = Array.FindIndex(weights, weight => !LabelledTable.IsWeight(weight));
        if (odd >= 0 || format.Kind != ColumnKind.Number)
        {
            string cell = column.Values.FirstOrDefault(each => NumberSpelling.Parse(each, default) is null)
                ?? column.Cells.ElementAt(Math.Max(odd, 0));
            throw LabelledTable.NoWeight(column.Quoted, column.Cite(cell));
        }

        return weights;
    }

    private static void RequireWeightInEachClass(LabelledTable table)
    {
        IEnumerable<string> weighed = table.Labels.Where((_, row) => table.WeightOf(row) > 0);
        if (table.Classes.Except(weighed).FirstOrDefault() is { } weightless)
        {
            throw new FormatException(
                $"Every row of the class {Excerpt.Quoted(weightless)} has a weight of 0, so it cannot be learnt.");
        }
    }

    private static Column KeysOf(CsvColumn column) =>
        new(column.Name, ColumnKind.Category, [.. column.Cells.Select(key => key.ToUpperInvariant())]);

    private static (CsvRow, string)[] WithoutUnlabelled((CsvRow Row, string Label)[] rows, List<string> notes)
    {
        if (Array.FindAll(rows, each => each.Label.Length == 0) is [var first, ..] unlabelled)
        {
            notes.Add($"Left out {Wording.Rows(unlabelled.Length)} without a label, from line {first.Row.Line}.");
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
            string classes = rare.Count == 1 ? "1 class" : $"{rare.Count} classes";
            notes.Add(
                $"Left out {classes} of fewer than {LabelledTable.LeastPerClass} rows, "
                + $"such as {Excerpt.Quoted(label)} on line {row.Line}.");
        }

        return Array.FindAll(rows, each => !rare.Contains(each.Label));
    }

    /// <summary>Refuses labels that are no classes, such as IDs or amounts.</summary>
    public static void CheckClasses(string name, string[] rows, string remedy)
    {
        const int Least = LabelledTable.LeastPerClass;
        int[] sizes = [.. rows.GroupBy(label => label).Select(same => same.Count())];
        if (sizes.Count(size => size >= Least) < 2 || sizes.Where(size => size < Least).Sum() > rows.Length / 4)
        {
            throw new FormatException(
                $"{name} has {sizes.Length} values in {rows.Length} rows, but a label needs "
                + $"two or more classes of at least {Least} rows each.{remedy}");
        }
    }

    /// <summary>"Paris." beside "Paris" is probably a typing error, but may be another code.</summary>
    private static void NoteStrayFullStops(Column[] inputs, List<string> notes)
    {
        foreach (Column column in inputs.Where(column => column.Kind == ColumnKind.Category))
        {
            HashSet<string> categories = [.. column.Cast<string>()];
            if (categories.FirstOrDefault(each => each is [_, .., '.'] && categories.Contains(each[..^1])) is { } twin)
            {
                notes.Add(
                    $"In column {Excerpt.Quoted(column.Name)}, {Excerpt.Quoted(twin)} and "
                    + $"{Excerpt.Quoted(twin[..^1])} are read as two categories.");
            }
        }
    }

    /// <summary>Frees the names of the columns that the trainer reads. It only writes "Score" and the like.</summary>
    private static ColumnFormat[] RenameReserved(ColumnFormat[] inputs, List<string> notes) =>
        Array.ConvertAll(inputs, column =>
        {
            if (column.Name is not ("Label" or "Features"))
            {
                return column;
            }

            string name = $"{column.Name} (input)";
            for (int number = 2; Array.Exists(inputs, other => other.Name == name); number++)
            {
                name = $"{column.Name} (input {number})";
            }

            notes.Add($"Column '{column.Name}' is called '{name}' in the model, which needs that name itself.");
            return column with { RenamedTo = name };
        });
}
