namespace MLNet.NesterovTrainers.Tool;

/// <summary>How the notes, the plots and the report write counts and shares.</summary>
internal static class Wording
{
    public static string Rows(long count) => count == 1 ? "1 row" : $"{count:N0} rows";

    public static string RowsHave(long count) => Rows(count) + (count == 1 ? " has" : " have");

    /// <summary>A sum of rows' weights. Small weights must not round to no row at all.</summary>
    public static string Amount(double weight) =>
        weight >= 100 || double.IsInteger(weight) ? $"{weight:N0}" : $"{weight:G3}";

    /// <summary>A share without needless digits, for a round one such as a threshold.</summary>
    public static string RoundPercent(double share) => $"{100 * share:0.##}%";
}
