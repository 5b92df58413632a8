namespace MLNet.NesterovTrainers.Tool;

/// <summary>How a column's cells are read. A model file stores it, and <see cref="CellReader"/> obeys it.</summary>
/// <param name="Name">The column's name in the file.</param>
/// <param name="Kind">Its type.</param>
internal sealed record ColumnFormat(string Name, ColumnKind Kind)
{
    /// <summary>Its name in the model, if the model needs the file's name itself.</summary>
    public string? RenamedTo { get; init; }

    /// <summary>Null if the training file did not show it. A number that it would change is then refused.</summary>
    public DecimalMark? DecimalMark { get; init; }

    /// <summary>Null if the training file did not show it. A date that it would change is then refused.</summary>
    public DateOrder? DateOrder { get; init; }

    /// <summary>The last year that two digits mean.</summary>
    public int? LastYear { get; init; }

    /// <summary>The cells that are missing. Among numbers and dates, so is every mark of MissingMarks.</summary>
    public string[]? Missing { get; init; }

    /// <summary>Whether a cell that cannot be read is missing, as in a column that --numbers names.</summary>
    public bool? UnreadableIsMissing { get; init; }

    /// <summary>The one spelling of each category that the model knows.</summary>
    public string[]? Spellings { get; init; }

    internal string InputName => RenamedTo ?? Name;
}
