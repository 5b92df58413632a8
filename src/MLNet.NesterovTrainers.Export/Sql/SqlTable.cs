using MLNet.NesterovTrainers.Export.Text;

namespace MLNet.NesterovTrainers.Export.Sql;

/// <summary>A column of the user's table.</summary>
/// <param name="Table">The table's quoted name, with its schema if it has one.</param>
/// <param name="Name">The column's name, without quotes.</param>
/// <param name="Value">The column in a query. Without t before it, SQLite would take an unknown name for text.</param>
internal sealed record TableColumn(string Table, string Name, string Value);

/// <summary>The user's table, which a query calls t. Its names are checked and quoted here.</summary>
internal sealed class SqlTable
{
    private const string Remedy = "Name the table's columns in SqlExportOptions.ColumnNames.";

    private readonly Database _database;
    private readonly Dictionary<ScorecardInput, TableColumn> _columns = [];

    public SqlTable(Scorecard card, Database database, string tableName, SqlExportOptions options)
    {
        _database = database;
        string schema = options.SchemaName is null ? "" : $"{Quoted(options.SchemaName)}.";
        string table = schema + Quoted(tableName);
        Source = $"{table} AS t";
        KeptColumns =
            options.KeptColumns is null ? ["t.*"] : [.. options.KeptColumns.Select(name => $"t.{Quoted(name)}")];

        // Two inputs that read one column would give a wrong score, and no error.
        Dictionary<string, ScorecardInput> readers = [];
        foreach (ScorecardInput input in card.Inputs)
        {
            string name = options.ColumnNames?.GetValueOrDefault(input.Name) ?? input.Name;
            _columns[input] = new TableColumn(table, name, $"t.{Quoted(name, Remedy)}");
            if (!readers.TryAdd(database.Identity(name), input))
            {
                string other = readers[database.Identity(name)].Name;
                throw new ArgumentException(
                    $"{database.Title} would read the inputs '{other}' and '{input.Name}' from one column. {Remedy}");
            }
        }
    }

    /// <summary>What follows FROM.</summary>
    public string Source { get; }

    public IReadOnlyList<string> KeptColumns { get; }

    public TableColumn ColumnOf(ScorecardInput input) => _columns[input];

    private string Quoted(string? name, string remedy = "")
    {
        if (string.IsNullOrEmpty(name) ||
            name.Length > _database.MostNameLength ||
            name.Contains('\0') ||
            Names.ThroughUtf8(name) != name)
        {
            throw new ArgumentException($"{_database.Title} cannot have the name '{name}'. {remedy}".TrimEnd());
        }

        return _database.Name(name);
    }
}
