using System.Text;
using MLNet.NesterovTrainers.Export.Cards;
using MLNet.NesterovTrainers.Export.Text;

namespace MLNet.NesterovTrainers.Export.Sql;

/// <summary>PostgreSQL. It has NaN and infinity, and takes an overflow and an underflow for errors.</summary>
internal sealed class PostgreSql : LateralDatabase
{
    private const int MostNameBytes = 63;

    public override string Title => "PostgreSQL";

    public override int MostColumns => 1600;

    protected override string DoubleType => "float8";

    protected override string Join => "CROSS JOIN LATERAL";

    protected override string Fence => " OFFSET 0";

    public override string Identity(string name) => Names.Cut(name, MostNameBytes);

    public override bool CanHold(string text) => base.CanHold(text) && !text.Contains('\0');

    // What a backslash means in a plain literal depends on a setting of the server. After E it does not.
    public override string Text(string text)
    {
        var body = new StringBuilder();
        bool hasEscapes = false;
        foreach (char character in text)
        {
            if (character == '\\' || char.IsControl(character))
            {
                body.Append(FormattableString.Invariant($"\\u{(int)character:X4}"));
                hasEscapes = true;
            }
            else
            {
                body.Append(character, character == '\'' ? 2 : 1);
            }
        }

        return hasEscapes ? $"E'{body}'" : $"'{body}'";
    }

    public override string ReadText(TableColumn column) => $"COALESCE({column.Value}::text, '') COLLATE \"C\"";

    // A cast drops the padding, but CONCAT writes a value as a client gets it.
    public override string ReadPaddedText(TableColumn column) => $"CONCAT({column.Value}) COLLATE \"C\"";

    // Only a Boolean reaches a client as t and is cast to true. Unlike PG_TYPEOF, this also sees through a domain.
    public override string IsBoolean(TableColumn column, bool value) =>
        $"{ReadPaddedText(column)} = '{TextOf(value)[0]}' AND {ReadText(column)} = '{TextOf(value)}'";

    public override string TextOf(bool value) => value ? "true" : "false";

    public override string ReadNumber(string column) => NullIfNaN($"{column}::float8");

    public override string ReadSingle(string column) =>
        "(SELECT CASE WHEN ABS(x) < 1E-45 THEN 0 WHEN ABS(x) > 3.4028235E38 THEN x ELSE x::real END " +
        $"FROM {ReadNumber(column)} AS x)";

    public override string ReadBoolean(string column) => $"{column}::integer::float8";

    // Npgsql writes the first and the last DateTime as infinite. Up to the cast, the arithmetic is exact.
    public override string ReadDate(string column)
    {
        string ticks = $"(EXTRACT(EPOCH FROM {column}) + 62135596800) * 10000000";
        return $"LEAST(GREATEST({ticks}, 0), {Digits.Of(DateTime.MaxValue.Ticks)})::float8";
    }

    public override string ReadTimeSpan(string column) => $"(EXTRACT(EPOCH FROM {column}) * 10000000)::float8";

    public override string Ramp(string x, ScorecardFactor ramp, string low, string high)
    {
        double missing = ramp.PlainWhereMissing();
        string value = RampWithEndForNull(x, ramp, low, high, nullIsHigh: missing == 1);
        return missing is 0 or 1 ? value : If($"{x} IS NULL", Digits.Rounded(missing), value);
    }

    public override string NullIfNaN(string score) => $"NULLIF({score}, 'NaN')";

    public override string Greatest(IReadOnlyList<string> values) => $"GREATEST({string.Join(", ", values)})";

    /// <summary>
    /// x is bounded before any arithmetic. LEAST and GREATEST skip a NULL, so the inner one gives it its end.
    /// </summary>
    private string RampWithEndForNull(string x, ScorecardFactor ramp, string low, string high, bool nullIsHigh)
    {
        if (ramp.Low != 0)
        {
            string bounded =
                nullIsHigh ? $"GREATEST(LEAST({x}, {high}), {low})" : $"LEAST(GREATEST({x}, {low}), {high})";
            return Slope(bounded, ramp, low);
        }

        // Only a start of 0 has values so close to it that their share of the ramp underflows.
        string negligible = Digits.Rounded(Math.Pow(10, Math.Floor(Math.Log10(ramp.High)) - 20));
        string share = $"LEAST({x}, {high}) / {high}";
        return nullIsHigh ? If($"{x} < {negligible}", "0", share) : If($"{x} > {negligible}", share, "0");
    }
}
