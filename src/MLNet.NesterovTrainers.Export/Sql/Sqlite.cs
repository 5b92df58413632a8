using MLNet.NesterovTrainers.Export.Cards;
using MLNet.NesterovTrainers.Export.Text;

namespace MLNet.NesterovTrainers.Export.Sql;

/// <summary>SQLite. It has only doubles, turns NaN into NULL, and lets numbers overflow to infinity.</summary>
internal sealed class Sqlite : Database
{
    public override string Title => "SQLite";

    public override int MostColumns => 2000;

    protected override string DoubleType => "REAL";

    public override string Identity(string name) =>
        string.Concat(name.Select(character => char.IsAscii(character) ? char.ToUpperInvariant(character) : character));

    public override string Text(string text) =>
        Chain(Pieces(text, character => !char.IsControl(character), quoted => quoted, code => $"CHAR({code})"), " || ");

    public override string ReadText(TableColumn column) => $"IFNULL(CAST({column.Value} AS TEXT), '') COLLATE BINARY";

    public override string IsBoolean(TableColumn column, bool value) =>
        $"TYPEOF({column.Value}) = 'integer' AND {column.Value} = {TextOf(value)}";

    // SQLite cannot tell a Boolean from a number, and a single letter beside numbers is more likely a code.
    public override string[] WordsFor(bool value) => Array.FindAll(base.WordsFor(value), word => word.Length > 1);

    // A column may hold text whatever its type, and a cast alone would read NA as 0 and 3,5 as 3. A comparison converts
    // only text that is a number throughout. NUMERIC, unlike REAL, keeps a large integer equal to itself.
    public override string ReadNumber(string column) =>
        $"CASE CAST({column} AS NUMERIC) WHEN {column} THEN {column} * 1.0 END";

    // These are the words that ML.NET's TextLoader takes.
    public override string ReadBoolean(string column) =>
        $"CASE WHEN LOWER(TRIM({column})) IN ('true', 't', 'yes', 'y') THEN 1.0 " +
        $"WHEN LOWER(TRIM({column})) IN ('false', 'f', 'no', 'n') THEN 0.0 ELSE {ReadNumber(column)} END";

    // Veltkamp's splitting: with the factor 2^29 + 1, it leaves the 24 bits of a Single.
    public override string ReadSingle(string column) =>
        $"(SELECT IFNULL(x * 536870913 - (x * 536870913 - x), x) FROM (SELECT {ReadNumber(column)} AS x))";

    /// <summary>
    /// JULIANDAY applies an offset, but rounds to the millisecond, which would move the last moment of a day into the
    /// next. So the fraction of a second, whose point is the 20th character, is taken out and added as ticks.
    /// </summary>
    public override string ReadDate(string column)
    {
        const string HasFraction = "SUBSTR(x, 20, 1) = '.'";
        string whole = If(HasFraction, $"SUBSTR(x, 1, 19) || LTRIM(SUBSTR(x, 21), '0123456789')", "x");
        string fraction = If(HasFraction, "ROUND(SUBSTR(x, 20) * 1E7)", "0");

        // Julian day 1721425.5 starts the year 1. The sum is one of integers, so that it is rounded only once.
        string milliseconds = $"ROUND((JULIANDAY({whole}) - 1721425.5) * 86400000)";
        string ticks = $"{Floor(milliseconds)} * 10000 + {Floor(fraction)}";

        // JULIANDAY would also take 'now', and a time without a date.
        const string StartsWithYear = "x GLOB '[0-9][0-9][0-9][0-9]*'";
        return $"(SELECT MAX({ticks}, 0) * 1.0 FROM (SELECT {column} AS x) WHERE {StartsWithYear})";
    }

    // Seconds, or text like that which Microsoft.Data.Sqlite writes: [-][days.]hours:mm[:ss[.fffffff]].
    public override string ReadTimeSpan(string column)
    {
        // The head is what comes before the first colon.
        const string Days = "ABS(SUBSTR(head, 1, INSTR(head, '.')))";
        const string Hours = "ABS(SUBSTR(head, INSTR(head, '.') + 1))";
        const string Rest = "SUBSTR(x, LENGTH(head) + 2, 2) * 60 + SUBSTR(x, LENGTH(head) + 5)";
        const string IsText = "x GLOB '*[0-9]:[0-9][0-9]*' AND x NOT GLOB '*[^0-9.:-]*'";
        string ofText = $"{If("x LIKE '-%'", "-1", "1")} * ({Days} * 86400 + {Hours} * 3600 + {Rest})";
        string parts = $"SELECT {column} AS x, SUBSTR({column}, 1, INSTR({column}, ':') - 1) AS head";
        return $"(SELECT ROUND(1E7 * {If(IsText, ofText, ReadNumber("x"))}) FROM ({parts}))";
    }

    // FLOOR is one of the math functions, which a model without probabilities can do without.
    public override string Floor(string value) => $"CAST({value} AS INTEGER)";

    public override string Ramp(string x, ScorecardFactor ramp, string low, string high) =>
        $"IFNULL(MIN(MAX({Slope(x, ramp, low)}, 0), 1), {Digits.Rounded(ramp.PlainWhereMissing())})";

    public override string Greatest(IReadOnlyList<string> values) =>
        $"MAX({InGroups(values, ", ", some => $"MAX({some})")})";

    public override string Reference(int step, string name) => Name(name);

    /// <summary>
    /// Each step wraps the one before. Its own columns come first, because of two with one name, such as our Score
    /// and the table's, SQLite takes the first.
    /// </summary>
    public override string Select(SqlPlan plan)
    {
        IEnumerable<SqlColumn> scores = plan.Scores.Select(
            score => new SqlColumn(score.Name, $"(SELECT {score.Expression}{From(score.Variables)})"));
        string kept = string.Concat(plan.Table.KeptColumns.Select(column => $",\n  {column}"));
        string query = $"SELECT{Listed(scores, "  ")}{kept}\nFROM {plan.Table.Source}";

        // Without an offset, SQLite copies an expression into each place that uses it, which with many classes
        // multiplies from step to step. With one, a WHERE around the query can use no index.
        string fence = plan.Scores.Count > 1 ? " LIMIT -1 OFFSET 0" : "";
        foreach (SqlColumn[] step in plan.Steps)
        {
            query = $"SELECT{Listed(step, "  ")},\n  *\nFROM ({query}{fence})";
        }

        return query;
    }
}
