using System.Globalization;
using System.Text.RegularExpressions;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>Finds dates that a file has as numbers.</summary>
internal static partial class NumericDates
{
    // A spreadsheet counts days from the end of 1899. These are in 1927 and 2064.
    private const double FirstSerial = 10_000;
    private const double LastSerial = 60_000;

    /// <summary>Null unless the cell is eight digits such as 20240131.</summary>
    public static DateTime? ParseCompact(string cell) =>
        DateTime.TryParseExact(cell, "yyyyMMdd", CultureInfo.InvariantCulture, DateTimeStyles.None, out DateTime date)
        && date.Year is >= 1900 and < 2100
            ? date
            : null;

    /// <summary>Whether a column is named like a date, and its numbers could be a spreadsheet's days.</summary>
    public static bool AreSerials(string name, double[] numbers) =>
        DateName().IsMatch(name)
        && Array.TrueForAll(numbers, day => day is double.NaN or >= FirstSerial and <= LastSerial);

    [GeneratedRegex(@"(?i:(^|[\W_])(date|datum|fecha|day|dob)($|[\W_])|[\W_](at|on)$)|\p{Ll}(Date|At|On)$")]
    private static partial Regex DateName();
}
