namespace MLNet.NesterovTrainers.Tool;

/// <summary>Numbers or dates, and the conventions in which a file may have written them.</summary>
/// <typeparam name="TValue">A number or a date.</typeparam>
/// <typeparam name="TConvention">A decimal mark, or an order of day, month and year.</typeparam>
/// <param name="Noun">"number" or "date".</param>
/// <param name="Parse">Gives null for a cell that is not written in a convention.</param>
/// <param name="Conventions">Those that are tried.</param>
/// <param name="Remedy">The options that choose a convention.</param>
internal sealed record Notation<TValue, TConvention>(
    string Noun, Func<string, TConvention, TValue?> Parse, TConvention[] Conventions, string Remedy)
    where TValue : struct
    where TConvention : struct
{
    /// <summary>The convention of a column that can be read in several. Null if nothing settles it.</summary>
    public TConvention? Preferred { get; init; }

    public bool CanRead(string cell) => Conventions.Any(convention => Parse(cell, convention) is not null);

    /// <summary>Whether one convention reads all of a column's values.</summary>
    public bool CanRead(CsvColumn column) => Fitting(column.Values).Length > 0;

    /// <summary>The convention of the columns that can be read in one way only, if they agree.</summary>
    public TConvention? ShownBy(IEnumerable<CsvColumn> columns)
    {
        TConvention[] shown =
        [
            .. columns.Select(column => Fitting(column.Values))
                .Where(fitting => fitting.Length == 1)
                .Select(fitting => fitting[0])
                .Distinct(),
        ];
        return shown is [TConvention only] ? only : null;
    }

    /// <summary>
    /// The convention that reads most of a column, or null if several read it alike. Throws if another reads as much,
    /// but differently.
    /// </summary>
    public TConvention? ConventionOf(CsvColumn column)
    {
        TConvention[] best = Best(column);
        if (Preferred is { } preferred && best.Contains(preferred))
        {
            return preferred;
        }

        if (best is [var one, var other]
            && Array.Find(column.Values, cell => !Equals(Parse(cell, one), Parse(cell, other))) is { } doubtful)
        {
            throw new FormatException(
                $"Line {column.LineOf(doubtful)}: the {Noun} '{doubtful}' in column {column.Quoted} "
                + $"can be read in two ways. Give {Remedy}.");
        }

        return best.Length == 1 ? best[0] : null;
    }

    /// <summary>The first value that keeps a column from being read.</summary>
    public string FirstOddValue(CsvColumn column)
    {
        TConvention convention = Best(column)[0];
        return column.Values.First(cell => Parse(cell, convention) is null);
    }

    private TConvention[] Fitting(string[] values) =>
        Array.FindAll(Conventions, convention => values.All(cell => Parse(cell, convention) is not null));

    private TConvention[] Best(CsvColumn column) =>
    [
        .. Conventions
            .GroupBy(convention => column.Values.Count(cell => Parse(cell, convention) is not null))
            .OrderByDescending(tied => tied.Key)
            .First(),
    ];
}
