using System.Text.RegularExpressions;
using MLNet.NesterovTrainers.Export.Cards;
using MLNet.NesterovTrainers.Export.Text;

namespace MLNet.NesterovTrainers.Export.Sql;

/// <summary>SQL Server. It has neither NaN nor infinity, and takes an overflow for an error.</summary>
internal sealed class SqlServer : LateralDatabase
{
    /// <summary>
    /// Every collation ignores spaces at the end of a text, so both sides of a comparison end in this.
    /// </summary>
    private const string EndMark = "|";

    private const int MostOperands = 65_535;

    /// <summary>Matches a text, a name in brackets, and a number or one of the variables x1, x2 and so on.</summary>
    private const string Operand = @"'(''|[^'])*'|\[(\]\]|[^\]])*\]|\bx?[0-9][0-9.]*(E[+-]?[0-9]+)?";

    public override string Title => "SQL Server";

    public override int MostColumns => 1024;

    public override int MostNameLength => 128;

    protected override string DoubleType => "float";

    protected override string Join => "CROSS APPLY";

    // The printed text is counted, so that no list of categories and no piece of a literal can be overlooked.
    public override void CheckSize(string expression) => Unsupported.IfOver(
        MostOperands,
        Regex.Count(expression, Operand, RegexOptions.ExplicitCapture),
        "names and constants in an expression",
        Title,
        "Set MaximumNonZeroWeights, merge rare categories");

    public override string Name(string name) => $"[{name.Replace("]", "]]", StringComparison.Ordinal)}]";

    public override string Identity(string name) => name.TrimEnd(' ').ToUpperInvariant();

    // sqlcmd would expand $(name), even inside a literal.
    public override string Text(string text)
    {
        bool hasVariable = text.Contains("$(", StringComparison.Ordinal);
        bool IsPlain(char character) => !char.IsControl(character) && !(hasVariable && character == '$');

        // A sum of short texts is cut at 4,000 characters.
        string Coded(string code) => text.Length > 4000 ? $"CAST(NCHAR({code}) AS nvarchar(max))" : $"NCHAR({code})";

        return Chain(Pieces(text, IsPlain, quoted => $"N{quoted}", Coded), " + ");
    }

    public override string Category(string text) => Text(text + EndMark);

    // Without an exponent a literal is an integer or a decimal. A sum of decimals may be rounded, and the conversion
    // of one may miss the nearest double.
    public override string Number(string digits) => digits.Contains('E') ? digits : $"{digits}E0";

    public override string ReadText(TableColumn column)
    {
        string text = AsText(column);
        return Comparable(If($"{TypeOf(column)} IN ('char', 'nchar')", $"RTRIM({text})", text));
    }

    public override string ReadPaddedText(TableColumn column) => Comparable(AsText(column));

    public override string IsBoolean(TableColumn column, bool value) =>
        $"{TypeOf(column)} = 'bit' AND {AsText(column)} = '{TextOf(value)}'";

    public override string ReadSingle(string column) =>
        $"(SELECT IIF(ABS(x) > 3.4E38, x, CAST(x AS real)) FROM (SELECT {Double(column)} AS x) AS r)";

    public override string ReadDate(string column)
    {
        // A cast to datetime2 would keep the local time. A type without an offset gets 0 here, and so does not move.
        string date = $"SWITCHOFFSET(CAST({column} AS datetimeoffset), 0)";
        return Double($"DATEDIFF_BIG(microsecond, CAST('00010101' AS datetime2), CAST({date} AS datetime2)) * 10");
    }

    // Its type time holds less than a day, so a time span is a number of seconds.
    public override string ReadTimeSpan(string column) => $"ROUND({Double(column)} * 1E7, 0)";

    // LEAST and GREATEST came only in 2022. A NULL fails each comparison, and so ends up in the last branch.
    public override string Ramp(string x, ScorecardFactor ramp, string low, string high)
    {
        string slope = Slope(x, ramp, low);
        string missing = Digits.Rounded(ramp.PlainWhereMissing());
        return ramp.PlainWhereMissing() switch
        {
            0 => If($"{x} > {low}", If($"{x} < {high}", slope, "1"), "0"),
            1 => If($"{x} < {high}", If($"{x} > {low}", slope, "0"), "1"),
            _ => If($"{x} <= {low}", "0", If($"{x} >= {high}", "1", $"ISNULL({slope}, {missing})")),
        };
    }

    public override string If(string condition, string then, string otherwise) =>
        $"IIF({condition}, {then}, {otherwise})";

    public override string Boolean(string condition) =>
        $"CAST(CASE WHEN {condition} THEN 1 WHEN NOT ({condition}) THEN 0 END AS bit)";

    public override string Greatest(IReadOnlyList<string> values) =>
        $"(SELECT MAX(x) FROM (VALUES {string.Join(", ", values.Select(value => $"({value})"))}) AS c(x))";

    private static string AsText(TableColumn column) => $"CAST({column.Value} AS nvarchar(max))";

    private static string Comparable(string text) => $"CONCAT({text}, N'{EndMark}') COLLATE Latin1_General_100_BIN2";

    /// <summary>
    /// The name of a column's type, from the catalog. SQL_VARIANT_PROPERTY would be an error on an nvarchar(max).
    /// </summary>
    private string TypeOf(TableColumn column)
    {
        bool isTemporary = column.Table.StartsWith("[#", StringComparison.Ordinal);
        string catalog = isTemporary ? "tempdb.sys.columns" : "sys.columns";
        string table = isTemporary ? $"tempdb..{column.Table}" : column.Table;
        return $"(SELECT TYPE_NAME(system_type_id) FROM {catalog} " +
            $"WHERE object_id = OBJECT_ID({Text(table)}) AND name = {Text(column.Name)})";
    }
}
