using MLNet.NesterovTrainers.Export.Formulas;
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

    public override string ReadText(string column) => $"IFNULL(CAST({column} AS TEXT), '') COLLATE BINARY";

    // A column may hold text whatever its type, and an imported file leaves empty text where it had no number.
    public override string ReadNumber(string column) => Double($"NULLIF({column}, '')");

    public override string ReadBoolean(string column) => If($"{column} LIKE 'true'", "1.0", ReadNumber(column));

    // Veltkamp's splitting: with the factor 2^29 + 1, it leaves the 24 bits of a Single.
    public override string ReadSingle(string column) =>
        $"(SELECT IFNULL(x * 536870913 - (x * 536870913 - x), x) FROM (SELECT {ReadNumber(column)} AS x))";

    // Julian day 1721425.5 starts the year 1. SQLite reads a date to the millisecond, and applies its offset.
    public override string ReadDate(string column, bool hasOffset) =>
        $"ROUND((JULIANDAY({column}) - 1721425.5) * 86400000) * 10000";

    // Seconds, or the text that Microsoft.Data.Sqlite writes: [-][days.]hh:mm:ss[.fffffff].
    public override string ReadTimeSpan(string column)
    {
        const string Days = "ABS(CAST(SUBSTR(x, 1, colon - 3) AS INTEGER))";
        const string Time = "SUBSTR(x, colon - 2, 2) * 3600 + SUBSTR(x, colon + 1, 2) * 60 + SUBSTR(x, colon + 4)";
        string ofText = $"{If("x LIKE '-%'", "-1", "1")} * ({Days} * 86400 + {Time})";
        string seconds = If("colon > 0", ofText, "NULLIF(x, '')");
        return $"(SELECT ROUND(1E7 * {seconds}) FROM (SELECT {column} AS x, INSTR({column}, ':') AS colon))";
    }

    // FLOOR is one of the math functions, which a model without probabilities can do without.
    public override string Floor(string value) => $"CAST({value} AS INTEGER)";

    public override string Ramp(string x, Ramp ramp, string low, string high) =>
        $"IFNULL(MIN(MAX({Slope(x, ramp, low)}, 0), 1), {Digits.Rounded(ramp.WhereMissing)})";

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
