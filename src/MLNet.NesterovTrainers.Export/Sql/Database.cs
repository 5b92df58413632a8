using MLNet.NesterovTrainers.Export.Text;

namespace MLNet.NesterovTrainers.Export.Sql;

/// <summary>One column that a query computes.</summary>
internal sealed record SqlColumn(string Name, string Expression);

/// <summary>A score, as an expression of the variables x1, x2 and so on that it reads.</summary>
internal sealed record SqlScore(string Name, string Expression, IReadOnlyList<SqlColumn> Variables);

/// <summary>A query: the scores, and then steps that each use the columns of those before.</summary>
internal sealed record SqlPlan(SqlTable Table, IReadOnlyList<SqlScore> Scores, IReadOnlyList<SqlColumn[]> Steps)
{
    /// <summary>Each variable that any score reads, once.</summary>
    public IEnumerable<SqlColumn> Variables => Scores.SelectMany(score => score.Variables).Distinct();

    public IEnumerable<string> Expressions =>
    [
        .. Variables.Select(variable => variable.Expression),
        .. Scores.Select(score => score.Expression),
        .. Steps.SelectMany(step => step).Select(column => column.Expression),
    ];
}

/// <summary>
/// What differs from one database to another. Users' text reaches a query only through Name and Text.
/// </summary>
internal abstract class Database
{
    private const int MostInGroup = 50;

    public abstract string Title { get; }

    /// <summary>The most columns of a table.</summary>
    public abstract int MostColumns { get; }

    public virtual int MostNameLength => int.MaxValue;

    protected abstract string DoubleType { get; }

    public static Database Of(SqlDialect dialect) => dialect switch
    {
        SqlDialect.Sqlite => new Sqlite(),
        SqlDialect.PostgreSql => new PostgreSql(),
        SqlDialect.SqlServer => new SqlServer(),
        _ => throw new ArgumentOutOfRangeException(nameof(dialect), dialect, "There is no such dialect."),
    };

    /// <summary>
    /// Joins items, in nested groups if they are many. Databases limit an expression's depth and a function's
    /// arguments, and groups keep both small.
    /// </summary>
    public static string InGroups(IReadOnlyList<string> items, string separator, Func<string, string> group)
    {
        if (items.Count <= MostInGroup)
        {
            return string.Join(separator, items);
        }

        string Group(string[] some) => some.Length == 1 ? some[0] : group(string.Join(separator, some));
        return InGroups([.. items.Chunk(MostInGroup).Select(Group)], separator, group);
    }

    public static string Chain(IReadOnlyList<string> items, string separator) =>
        InGroups(items, separator, some => $"({some})");

    public static string Minus(string value, string digits) => digits switch
    {
        "0" or "0E0" => value,
        ['-', .. string positive] => $"({value} + {positive})",
        _ => $"({value} - {digits})",
    };

    /// <summary>Refuses an expression that is too large for the database.</summary>
    public virtual void CheckSize(string expression)
    {
    }

    public virtual string Name(string name) => $"\"{name.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    /// <summary>Two names mean the same column if this is the same for both.</summary>
    public abstract string Identity(string name);

    /// <summary>Whether a column can hold the text. UTF-8 has no half of a surrogate pair.</summary>
    public virtual bool CanHold(string text) => Names.ThroughUtf8(text) == text;

    /// <summary>A literal on one line, so that no editor or script runner can change or split it.</summary>
    public abstract string Text(string text);

    /// <summary>A literal to compare with <see cref="ReadText"/>.</summary>
    public virtual string Category(string text) => Text(text);

    /// <summary>A literal of these digits that the database computes with as it would with a double.</summary>
    public virtual string Number(string digits) => digits;

    /// <summary>A literal of exactly this double.</summary>
    public string Exact(double number) => Number(Digits.Of(number));

    public string Double(string value) => $"CAST({value} AS {DoubleType})";

    /// <summary>
    /// A text that compares character for character, without the padding of a char(n). NULL becomes the empty one.
    /// </summary>
    public abstract string ReadText(TableColumn column);

    /// <summary>Like <see cref="ReadText"/>, but with the padding. Null if the database pads no column.</summary>
    public virtual string? ReadPaddedText(TableColumn column) => null;

    /// <summary>The condition that a column is a Boolean one, and has this value.</summary>
    public abstract string IsBoolean(TableColumn column, bool value);

    /// <summary>The text that <see cref="ReadText"/> makes of a Boolean.</summary>
    public virtual string TextOf(bool value) => value ? "1" : "0";

    /// <summary>The words, in any case, that a model may have for a Boolean. The likeliest come first.</summary>
    public virtual string[] WordsFor(bool value) =>
        value ? ["true", "yes", "t", "y", "1"] : ["false", "no", "f", "n", "0"];

    /// <summary>A double. NaN becomes NULL.</summary>
    public virtual string ReadNumber(string column) => Double(column);

    /// <summary>A number rounded to a Single, as ML.NET would read it. One that is too large for that stays.</summary>
    public abstract string ReadSingle(string column);

    public virtual string ReadBoolean(string column) => Double(column);

    /// <summary>The ticks of a date, as a double. They are in UTC if the column has a zone.</summary>
    public abstract string ReadDate(string column);

    /// <summary>The ticks of a time span, as a double.</summary>
    public abstract string ReadTimeSpan(string column);

    /// <summary>A value that is not negative, rounded down to an integer.</summary>
    public virtual string Floor(string value) => $"CAST(FLOOR({value}) AS bigint)";

    /// <summary>A ramp that neither overflows nor underflows, whatever x is.</summary>
    /// <param name="x">A variable.</param>
    /// <param name="ramp">The ramp. The caller applies IsOpposite.</param>
    /// <param name="low">The digits of its start.</param>
    /// <param name="high">The digits of its end.</param>
    public abstract string Ramp(string x, ScorecardFactor ramp, string low, string high);

    public virtual string If(string condition, string then, string otherwise) =>
        $"CASE WHEN {condition} THEN {then} ELSE {otherwise} END";

    /// <summary>A condition as a value.</summary>
    public virtual string Boolean(string condition) => condition;

    /// <summary>A score, with NULL for NaN.</summary>
    public virtual string NullIfNaN(string score) => score;

    /// <summary>The largest of two or more values that are not NULL.</summary>
    public abstract string Greatest(IReadOnlyList<string> values);

    /// <summary>How a step refers to a column of an earlier one. The scores are step 0.</summary>
    public abstract string Reference(int step, string name);

    public abstract string Select(SqlPlan plan);

    /// <summary>The straight part of a ramp.</summary>
    protected static string Slope(string x, ScorecardFactor ramp, string low) =>
        $"{Minus(x, low)} / {Digits.Rounded(ramp.High - ramp.Low)}";

    /// <summary>A text in pieces: each run of plain characters in quotes, and each other one by its code.</summary>
    protected static List<string> Pieces(
        string text, Func<char, bool> isPlain, Func<string, string> ofQuoted, Func<string, string> ofCode)
    {
        List<string> pieces = [];
        int start = 0;
        for (int end = 0; end <= text.Length; end++)
        {
            if (end < text.Length && isPlain(text[end]))
            {
                continue;
            }

            if (end > start || text.Length == 0)
            {
                pieces.Add(ofQuoted($"'{text[start..end].Replace("'", "''", StringComparison.Ordinal)}'"));
            }

            if (end < text.Length)
            {
                pieces.Add(ofCode(Digits.Of((int)text[end])));
            }

            start = end + 1;
        }

        return pieces;
    }

    /// <summary>Columns with their names, each on a new line after an indent.</summary>
    protected string Listed(IEnumerable<SqlColumn> columns, string indent) =>
        string.Join(',', columns.Select(column => $"\n{indent}{column.Expression} AS {Name(column.Name)}"));

    /// <summary>The clause that gives scores their variables. Their names hide any column of the table's.</summary>
    protected static string From(IEnumerable<SqlColumn> variables, string ending = "")
    {
        string[] lines = [.. variables.Select(variable => $"\n    {variable.Expression} AS {variable.Name}")];
        return lines.Length == 0 ? "" : $"\n  FROM (SELECT{string.Join(',', lines)}{ending}) AS v";
    }
}
