namespace MLNet.NesterovTrainers;

/// <summary>Fits the query of ToSql to your table. Give every name as the database spells it, without quotes.</summary>
public sealed class SqlExportOptions
{
    /// <summary>The table's schema, such as "dbo". By default the query names none.</summary>
    public string? SchemaName { get; set; }

    /// <summary>
    /// The table's column for an input, by the input's <see cref="ScorecardInput.Name"/>. Any other input is read
    /// from the column of its own name. Entries for inputs that the model does not use are ignored.
    /// </summary>
    public IReadOnlyDictionary<string, string>? ColumnNames { get; set; }

    /// <summary>
    /// The table's columns that follow the predictions in the result, such as a key. By default, all.
    /// </summary>
    public IReadOnlyList<string>? KeptColumns { get; set; }
}
