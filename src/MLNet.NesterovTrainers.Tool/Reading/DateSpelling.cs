using System.Collections.Concurrent;
using System.Globalization;
using System.Text.RegularExpressions;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>The order of day, month and year in a date such as 01/02/03.</summary>
internal enum DateOrder
{
    Mdy,
    Dmy,
    Ymd,
}

/// <summary>How people write dates.</summary>
internal static partial class DateSpelling
{
    /// <summary>The last year that two digits can mean, unless the column shows otherwise.</summary>
    public const int UsualLastYear = 2049;

    // The limit keeps patterns off huge cells.
    private const int Longest = 64;
    private const string Month = "(?<month>(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[A-Za-z]*)";

    private static readonly ConcurrentDictionary<(DateOrder, int), DateTimeFormatInfo> Formats = new();

    // Spellings that .NET does not read, or reads otherwise, and how to write each so that it does.
    // A month or a quarter stands for its first day.
    private static readonly (Regex Pattern, MatchEvaluator Rewrite)[] Rewrites =
    [
        Rule(@" ?(UTC|GMT)$", "Z"),
        Rule(@"(?<=\d)(st|nd|rd|th)\b", ""),
        Rule(@"\bSept\b", "Sep"),
        Rule($@"^(?<day>\d\d?)[-/]?{Month}[-/]?(?<year>\d{{4}}|\d\d)($|[: ])", "${day} ${month} ${year} "),
        Rule(@"^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)", "$1-$2-$3T$4:$5:$6"),
        Rule(@"^(?<year>(1[6-9]|2[01])\d\d)[-/M](?<month>\d\d?)$", "${year}-${month}-1"),
        Rule(@"^(?<month>\d\d?)[-/](?<year>(1[6-9]|2[01])\d\d)$", "${year}-${month}-1"),
        Rule($@"^{Month}(\.?[-/ ]?(?<year>\d{{4}})|-(?<year>\d\d))$", "1 ${month} ${year}"),
        Rule($@"^(?<year>\d{{4}})[-/ ]{Month}$", "1 ${month} ${year}"),
        (new Regex(@"^(?<year>\d{4})[- ]?Q(?<quarter>[1-4])$|^Q(?<quarter>[1-4])[-/ ](?<year>\d{4})$"), FirstDayOf),
    ];

    /// <summary>Null if the cell is no date in that order.</summary>
    /// <param name="cell">The cell.</param>
    /// <param name="order">Matters only for three numbers. With dots, the month is never first.</param>
    /// <param name="lastYear">The last year that two digits can mean.</param>
    public static DateTime? Parse(string cell, DateOrder order, int lastYear = UsualLastYear)
    {
        if (cell.Length > Longest || !cell.Any(char.IsAsciiDigit))
        {
            return null;
        }

        string text = Rewrites.Aggregate(cell, (each, rule) => rule.Pattern.Replace(each, rule.Rewrite));
        if (!DateLike().IsMatch(text))
        {
            return null;
        }

        if (DayAndMonthName().IsMatch(text) || (order == DateOrder.Mdy && Dotted().IsMatch(text)))
        {
            order = DateOrder.Dmy;
        }

        const DateTimeStyles Utc = DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal;
        DateTimeFormatInfo format = Formats.GetOrAdd((order, lastYear), NewFormat);
        return DateTime.TryParse(text, format, Utc, out DateTime date) ? date : null;
    }

    /// <summary>Whether the cell is like a date or a time that cannot be read, such as "3 août 2023".</summary>
    public static bool Resembles(string cell) => cell.Length <= Longest && Lookalike().IsMatch(cell);

    private static (Regex, MatchEvaluator) Rule(string pattern, string replacement) =>
        (new Regex(pattern), match => match.Result(replacement));

    private static string FirstDayOf(Match quarter)
    {
        int month = (3 * (quarter.Groups["quarter"].Value[0] - '1')) + 1;
        return $"{quarter.Groups["year"]}-{month}-1";
    }

    private static DateTimeFormatInfo NewFormat((DateOrder Order, int LastYear) key) => new()
    {
        Calendar = new GregorianCalendar { TwoDigitYearMax = key.LastYear },
        ShortDatePattern = key.Order switch
        {
            DateOrder.Mdy => "MM/dd/yyyy",
            DateOrder.Dmy => "dd/MM/yyyy",
            DateOrder.Ymd => "yyyy/MM/dd",
            _ => throw new ArgumentOutOfRangeException(nameof(key)),
        },
    };

    // Three numbers, or a month's name with a day and a year. .NET would also take "1-5" or "may".
    [GeneratedRegex(
        @"^\d{1,4}([-/.]) ?\d{1,2}\1 ?\d{2,4}|^\d{4}[-/.]\d{1,2}[-/.]\d"
        + @"|\d{1,2}\.?[- ][A-Za-z]{3,}[.,]?[- ]\d{2,4}|[A-Za-z]{3,}\.?[- ]\d{1,2},?[- ]\d{4}")]
    private static partial Regex DateLike();

    [GeneratedRegex(@"^\d{1,2}\.?[- ][A-Za-z]")]
    private static partial Regex DayAndMonthName();

    [GeneratedRegex(@"^\d{1,2}\. ?\d{1,2}\.")]
    private static partial Regex Dotted();

    [GeneratedRegex(
        @"^\d{1,4}([-/.])\d{1,2}\1\d{1,4}\b|^\d{1,2}\.?[- ][\p{L}. ]{3,}[- ]\d{2,4}\b|\b\d{1,2}:\d\d\b"
        + @"|^\d{4}(-?W\d|[年년])")]
    private static partial Regex Lookalike();
}
