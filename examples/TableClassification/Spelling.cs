using System.Globalization;
using System.Text.RegularExpressions;

namespace TableClassification;

/// <summary>How people write missing values, numbers and dates.</summary>
internal static partial class Spelling
{
    private static readonly HashSet<string> MissingMarks = new(["", "?", "NA", "N/A", "#N/A", "NaN", "null", "-", "–", "—"], StringComparer.OrdinalIgnoreCase);
    private static readonly DateTimeFormatInfo DayFirstFormat = new() { ShortDatePattern = "dd/MM/yyyy" };

    public static bool IsMissing(string cell) => MissingMarks.Contains(cell);

    /// <summary>Null if the cell is no number with that decimal mark. A currency or percent sign is ignored.</summary>
    public static double? Number(string cell, bool decimalComma)
    {
        string text = Ornaments().Replace(cell, "").Trim().Replace('−', '-');
        if (decimalComma)
        {
            text = text.Replace('.', '\'').Replace(',', '.');
        }

        if (text is ['(', .. var amount, ')'])
        {
            text = "-" + amount.Trim();
        }

        return PlainNumber().IsMatch(text) ? double.Parse(GroupMarks().Replace(text, ""), CultureInfo.InvariantCulture) : null;
    }

    /// <summary>Null if the cell is no date in that order. The order matters only where the year comes last, and no dots show that the day is first.</summary>
    public static DateTime? Date(string cell, bool dayFirst)
    {
        if (!DateLike().IsMatch(cell))
        {
            return null;
        }

        DateTimeFormatInfo format = dayFirst || DottedDate().IsMatch(cell) ? DayFirstFormat : DateTimeFormatInfo.InvariantInfo;
        string text = cell.Replace(" UTC", "Z", StringComparison.Ordinal);
        return DateTime.TryParse(text, format, DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal, out DateTime date) ? date : null;
    }

    [GeneratedRegex(@"[\p{Sc}%]|^'|^=""|""$")]
    private static partial Regex Ornaments();

    // Group marks count only before three digits, and after a first group that is not zero.
    [GeneratedRegex(@"^[-+]?(([1-9][0-9]{0,2}([,'’ ][0-9]{3})+|[0-9]+)(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?$")]
    private static partial Regex PlainNumber();

    [GeneratedRegex("[,'’ ]")]
    private static partial Regex GroupMarks();

    // Three numbers, or a month's name with a day and a year. .NET would also take "1-5" or "may".
    [GeneratedRegex(@"^\d{1,4}([-/.]) ?\d{1,2}\1 ?\d{2,4}|^\d{4}[-/]\d{1,2}[-/]\d|\d{1,2}\.?[- ][A-Za-z]{3,}\.?[- ]\d{2,4}|[A-Za-z]{3,}\.? \d{1,2},? \d{4}")]
    private static partial Regex DateLike();

    [GeneratedRegex(@"^\d{1,2}\. ?\d{1,2}\.")]
    private static partial Regex DottedDate();
}
