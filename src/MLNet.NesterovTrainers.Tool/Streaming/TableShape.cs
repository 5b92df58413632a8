namespace MLNet.NesterovTrainers.Tool;

/// <summary>Where the columns of a new file are.</summary>
/// <param name="Header">The name of each column: the file's own, or else that of the training file.</param>
/// <param name="Separator">What stands between the cells.</param>
/// <param name="UsesQuotes">False if a quote is a character like any other.</param>
/// <param name="FirstRows">Some rows that show what a row looks like.</param>
internal sealed record TableShape(string[] Header, char Separator, bool UsesQuotes, CsvRow[] FirstRows)
{
    /// <summary>The row that names the columns, if there is one. It and all above it are no data.</summary>
    public CsvRow? HeaderRow { get; init; }

    /// <summary>Whether the last column is a raw text, which runs to the end of its line through any tabs.</summary>
    public bool EndsInRawText { get; init; }

    /// <summary>The place of each column that a model reads. It is an error if one is absent.</summary>
    public int[] PlacesOf(ColumnFormat[] inputs)
    {
        string[] absent = [.. inputs.Select(input => input.Name).Where(name => ColumnRoles.Find(Header, name) is [])];
        if (absent.Length > 0)
        {
            throw new FormatException(
                $"The model reads columns that the file does not have: {ColumnRoles.List(absent)}. "
                + $"The file has: {ColumnRoles.List(Header)}.");
        }

        int[] places = Array.ConvertAll(inputs, input => ColumnRoles.Find(Header, input.Name) is [int only]
            ? only
            : throw new FormatException($"Two columns are called {Excerpt.Quoted(input.Name)}. Rename one."));

        // Names match in any case, so one column could stand for both 'a' and 'A'.
        return places.GroupBy(place => place).FirstOrDefault(same => same.Count() > 1) is { } shared
            ? throw new FormatException(
                $"The model reads two columns that are called like {Excerpt.Quoted(Header[shared.Key])}, "
                + "and the file has one.")
            : places;
    }

    public IEnumerable<int> PlacesOf(KeptColumn kept) =>
        kept.IsOptional ? ColumnRoles.Find(Header, kept.Name) : ColumnRoles.FindAll(Header, [kept.Name]);
}
