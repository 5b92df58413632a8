namespace MLNet.NesterovTrainers.Tool;

/// <summary>
/// Guesses the format of a column from all its cells: its type, and how its values are written. It notes each guess,
/// and stops where the file leaves a value in doubt.
/// </summary>
internal sealed class FormatGuesser
{
    // With this many different numbers or dates, which are this share of its cells, a column has typing errors.
    private const int ManyValues = 20;
    private const double NearlyAll = 0.9;

    private readonly Notation<double, DecimalMark> _numbers;
    private readonly Notation<DateTime, DateOrder> _dates;
    private readonly List<string> _notes;
    private readonly bool _knowsMark;

    /// <summary>One of the columns that can be read in one way only settles the others.</summary>
    public FormatGuesser(CsvColumn[] columns, char separator, Settings settings, List<string> notes)
    {
        _notes = notes;

        DecimalMark[] marks = [DecimalMark.Point, DecimalMark.Comma];
        _numbers = new("number", NumberSpelling.Parse, marks, "--decimal point or --decimal comma");
        DecimalMark? knownMark = settings.DecimalMark ?? _numbers.ShownBy(columns);
        _knowsMark = knownMark is not null;
        _numbers = _numbers with { Preferred = knownMark ?? NumberSpelling.UsualMarkOf(separator) };

        // Most dates with a two-digit year could have it first. Few do, so that order must be asked for.
        DateOrder[] orders = settings.DateOrder == DateOrder.Ymd ? [DateOrder.Ymd] : [DateOrder.Mdy, DateOrder.Dmy];
        _dates = new("date", (cell, order) => DateSpelling.Parse(cell, order), orders, "--dates dmy or --dates mdy");
        _dates = _dates with { Preferred = settings.DateOrder ?? _dates.ShownBy(columns) };
    }

    public ColumnFormat Infer(CsvColumn column)
    {
        if (column.Values.Length == 0)
        {
            return AsCategories(column);
        }

        // A Boolean cannot be missing in ML.NET, so a column with gaps stays categories.
        if (Array.TrueForAll(column.Distinct, cell => bool.TryParse(cell, out _)))
        {
            return new ColumnFormat(column.Name, ColumnKind.Boolean);
        }

        if (FindCode(column) is { } code)
        {
            _notes.Add(
                $"Column {column.Quoted} is read as categories, because {column.Cite(code)} starts with a zero. "
                + "If it holds quantities, name it in --numbers.");
            return AsCategories(column);
        }

        if (Array.TrueForAll(column.Values, cell => NumericDates.ParseCompact(cell) is not null))
        {
            return AsCompactDates(column);
        }

        if (_numbers.CanRead(column))
        {
            ColumnFormat numbers = AsNumbers(column);
            NoteSerialDays(column, numbers);
            return numbers;
        }

        if (_dates.CanRead(column))
        {
            return AsDates(column);
        }

        if (FreeText.IsIn(column.Cells))
        {
            return AsText(column);
        }

        CheckNearMiss(column, _numbers, NumberSpelling.Resembles, "--numbers to read such cells as missing");
        CheckNearMiss(column, _dates, DateSpelling.Resembles, "--ignore to leave it out");
        return AsCategories(column);
    }

    public static ColumnFormat AsText(CsvColumn column) =>
        new(column.Name, ColumnKind.Text) { Missing = [.. MissingMarks.UsualMarks] };

    public ColumnFormat AsNumbers(CsvColumn column)
    {
        if (!column.Values.Any(_numbers.CanRead))
        {
            throw new FormatException(
                $"Column {column.Quoted} is named in --numbers, but holds none: "
                + $"it has {column.Cite(column.Values.FirstOrDefault() ?? column.Distinct[0])}.");
        }

        // Whole numbers do not say what 4.000 would mean in a later file with another separator.
        bool showsNoMark = !_knowsMark && !column.Values.Any(cell => cell.AsSpan().ContainsAny(".,"));
        DecimalMark? mark = showsNoMark ? null : _numbers.ConventionOf(column);
        string[] missing = FindMissing(column, cell => NumberSpelling.Parse(cell, mark ?? default) is null);
        NoteMixedSigns(column);
        return new ColumnFormat(column.Name, ColumnKind.Number) { DecimalMark = mark, Missing = missing };
    }

    /// <summary>Cells that differ only in case, spaces or Unicode form are one category.</summary>
    public ColumnFormat AsCategories(CsvColumn column)
    {
        StringComparer anyCase = StringComparer.OrdinalIgnoreCase;
        string[] others = [.. column.Distinct.Where(cell => !MissingMarks.IsUsual(cell)).Distinct(anyCase)];

        // A later file may have a mark that this one has not, so each of the usual ones is decided now.
        IEnumerable<string> candidates = MissingMarks.UsualMarks.Concat(column.Distinct);
        HashSet<string> missing = [.. candidates.Where(cell => MissingMarks.AmongCategories(cell, others))];
        string[] categories = [.. column.Distinct.Where(cell => !missing.Contains(cell))];
        if (Array.Find(categories, cell => MissingMarks.IsUsual(cell) && char.IsLetter(cell[0])) is { } code)
        {
            _notes.Add($"In column {column.Quoted}, {column.Cite(code)} is read as a code like the others.");
        }

        string[] spellings = [.. ChooseSpellings(column, missing).Values];
        return new ColumnFormat(column.Name, ColumnKind.Category) { Missing = [.. missing], Spellings = spellings };
    }

    /// <summary>
    /// Names each category by its commonest spelling in the file. The exports of a model compare text
    /// exactly, so a tidied name would match none of the rows that they later score.
    /// </summary>
    private Dictionary<string, string> ChooseSpellings(CsvColumn column, HashSet<string> missing)
    {
        var rows = column.Spellings.Where(row => !missing.Contains(row.Cell));
        Dictionary<string, string> names = rows
            .GroupBy(row => row.Cell, row => row.Spelling, StringComparer.OrdinalIgnoreCase)
            .ToDictionary(
                category => category.Key,
                category => category.GroupBy(spelling => spelling).MaxBy(same => same.Count())!.Key,
                StringComparer.OrdinalIgnoreCase);
        if (rows.Where(row => row.Spelling != names[row.Cell]).ToArray() is [var first, ..] respelt)
        {
            _notes.Add(
                $"In column {column.Quoted}, {respelt.Length} cells take the commonest spelling of their category, as "
                + $"{Excerpt.Quoted(first.Spelling)} on line {first.Line} takes {Excerpt.Quoted(names[first.Cell])}. "
                + "An exported model knows no other.");
        }

        return names;
    }

    /// <summary>A cell with a leading zero, unless a fraction or a sign shows that the column is a quantity.</summary>
    private string? FindCode(CsvColumn column)
    {
        string? code = Array.Find(column.Values, NumberSpelling.IsCode);
        bool ShowsQuantity(string cell) => cell.AsSpan().ContainsAny(".,-") && _numbers.CanRead(cell);
        return code is null || column.Values.Any(ShowsQuantity) ? null : code;
    }

    private ColumnFormat AsDates(CsvColumn column)
    {
        DateOrder? order = _dates.ConventionOf(column);
        return new ColumnFormat(column.Name, ColumnKind.Date)
        {
            DateOrder = order,
            LastYear = ChooseCenturies(column, order ?? default),
            Missing = FindMissing(column, MissingMarks.AmongQuantities),
        };
    }

    private ColumnFormat AsCompactDates(CsvColumn column)
    {
        _notes.Add(
            $"Column {column.Quoted} is read as dates, as each of its numbers is one, like "
            + $"{column.Cite(column.Values[0])}. If they are not, name it in --numbers or --categories.");
        string[] missing = FindMissing(column, MissingMarks.AmongQuantities);
        int lastYear = TwoDigitYears.LastYearAround(column.Values.Select(cell => NumericDates.ParseCompact(cell)!.Value.Year));
        return new ColumnFormat(column.Name, ColumnKind.Date) { LastYear = lastYear, Missing = missing };
    }

    /// <summary>Spreadsheets count days from different years, so the numbers are not converted.</summary>
    private void NoteSerialDays(CsvColumn column, ColumnFormat numbers)
    {
        if (NumericDates.AreSerials(column.Name, column.Read(numbers).Quantities()))
        {
            _notes.Add(
                $"Column {column.Quoted} is read as numbers, but {column.Cite(column.Values[0])} looks like a "
                + "spreadsheet's count of days. For a model of dates, format the column as dates and save it again.");
        }
    }

    /// <summary>The last year that two digits mean in the column.</summary>
    private int ChooseCenturies(CsvColumn column, DateOrder order)
    {
        string[] shortDates = Array.FindAll(column.Values, cell => TwoDigitYears.AreIn(cell, order));
        int[] YearsOf(IEnumerable<string> cells, int last = DateSpelling.UsualLastYear) =>
            [.. cells.Select(cell => DateSpelling.Parse(cell, order, last)?.Year).OfType<int>()];
        if (shortDates.Length == 0)
        {
            // A spreadsheet may shorten the years of a later file.
            return TwoDigitYears.LastYearAround(YearsOf(column.Values));
        }

        int lastYear = TwoDigitYears.LastYear(YearsOf(shortDates), YearsOf(column.Values.Except(shortDates)));
        int[] years = YearsOf(shortDates, lastYear);
        _notes.Add(
            $"The two-digit years in column {column.Quoted} are read as {years.Min()} to {years.Max()}: "
            + $"{column.Cite(shortDates[0])} is {DateSpelling.Parse(shortDates[0], order, lastYear):yyyy-MM-dd}.");

        return Math.Max(lastYear, TwoDigitYears.LastYearAround(years));
    }

    /// <summary>Stops if a column is nearly all numbers or dates, and notes if it is mostly those.</summary>
    private void CheckNearMiss<TValue, TConvention>(
        CsvColumn column, Notation<TValue, TConvention> notation, Func<string, bool> resembles, string remedy)
        where TValue : struct
        where TConvention : struct
    {
        int cells = column.CountOf(column.Values);
        string[] readable = Array.FindAll(column.Values, notation.CanRead);
        int readableCells = column.CountOf(readable);
        string[] alike = [.. readable.Union(column.Values.Where(resembles))];
        bool isMostlyAlike = alike.Length >= ManyValues && 2 * column.CountOf(alike) > cells;
        if (2 * readableCells <= cells && !isMostlyAlike)
        {
            return;
        }

        string odd = notation.FirstOddValue(column);
        if (readableCells >= NearlyAll * cells && readable.Length >= ManyValues)
        {
            throw new FormatException(
                $"Line {column.LineOf(odd)}: {Excerpt.Quoted(odd)} is not a {notation.Noun} like the others in column "
                + $"{column.Quoted}. Correct it, or leave the cell empty. Or name the column in --categories, "
                + $"or in {remedy}.");
        }

        string advice = 2 * readableCells > cells ? $" Name it in --categories if that is right, or in {remedy}." : "";
        _notes.Add(
            $"Column {column.Quoted} looks like {notation.Noun}s, but is read as categories, "
            + $"because {column.Cite(odd)} cannot be read as a {notation.Noun}.{advice}");
    }

    /// <summary>The different cells that are missing. The usual marks, such as "?", need no note.</summary>
    private string[] FindMissing(CsvColumn column, Predicate<string> isMissing)
    {
        string[] missing = Array.FindAll(column.Distinct, isMissing);
        if (Array.FindAll(missing, cell => !MissingMarks.IsUsual(cell)) is [var first, ..] unusual)
        {
            _notes.Add(
                $"In column {column.Quoted}, {column.CountOf(unusual)} cells such as {column.Cite(first)} "
                + "are read as missing.");
        }

        return missing;
    }

    /// <summary>"5%" beside "0.05", or "$5" beside "€5", are not on one scale.</summary>
    private void NoteMixedSigns(CsvColumn column)
    {
        string[] kinds = [.. column.Values.Where(_numbers.CanRead).DistinctBy(NumberSpelling.SignOf)];
        if (!kinds.Any(cell => cell.Contains('%')))
        {
            kinds = Array.FindAll(kinds, cell => NumberSpelling.SignOf(cell).Length > 0);
        }

        if (kinds is [var one, var other, ..])
        {
            _notes.Add(
                $"Column {column.Quoted} has both {column.Cite(one)} and {column.Cite(other)}. "
                + "Currency and percent signs are ignored, and nothing is converted.");
        }
    }
}
