using System.Text.RegularExpressions;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>How people write a missing value. That depends on what else the column holds.</summary>
internal static partial class MissingMarks
{
    private static readonly HashSet<string> Usual = new(
        ["", "?", "NA", "N/A", "#N/A", "<NA>", "NaN", "null", "(null)", @"\N", "-", "–", "—"],
        StringComparer.OrdinalIgnoreCase);

    // Among categories, these could be meant as they stand.
    private static readonly HashSet<string> Rarer = new(
        [
            ".", "..", "...", "--", "---", "n.a.", "n.a", "NaT", "none", "nil", "missing", "unknown",
            "#DIV/0!", "#VALUE!", "#NUM!", "#NULL!", "#REF!", "#NAME?",
        ],
        StringComparer.OrdinalIgnoreCase);

    public static IEnumerable<string> UsualMarks => Usual;

    public static bool IsUsual(string cell) => Usual.Contains(cell);

    /// <summary>Whether a cell is missing in a column of numbers or dates.</summary>
    public static bool AmongQuantities(string cell) =>
        Usual.Contains(cell) || Rarer.Contains(cell) || (cell[0] == '0' && ZeroDate().IsMatch(cell));

    /// <summary>Whether a cell is missing in a column of categories.</summary>
    /// <param name="cell">The cell.</param>
    /// <param name="others">The column's different cells, without the usual marks.</param>
    public static bool AmongCategories(string cell, string[] others) => cell switch
    {
        "NA" or "Na" or "na" or "NAN" => !IsLikeTheCodes(cell, others),

        // A dash is the opposite of a plus, or of the column's only value.
        "-" or "–" or "—" => others.Length != 1 && !others.Contains("+"),
        _ => Usual.Contains(cell),
    };

    /// <summary>Whether a third of the others have the cell's length and capitals, as ES and FR have NA's.</summary>
    private static bool IsLikeTheCodes(string cell, string[] others)
    {
        int alike = others.Count(other =>
            other.Length == cell.Length
            && other.All(char.IsLetter)
            && other.Select(char.IsUpper).SequenceEqual(cell.Select(char.IsUpper))
            && other.ToUpperInvariant() is not ("NO" or "YES"));
        return alike > 0 && 3 * alike >= others.Length;
    }

    // What databases and .NET write for no date, with or without midnight.
    [GeneratedRegex(@"^(0{1,4}([-/.])00?\2(0000|00?)|0001-01-01)([ T]00:00[0:.]*Z?)?$")]
    private static partial Regex ZeroDate();
}
