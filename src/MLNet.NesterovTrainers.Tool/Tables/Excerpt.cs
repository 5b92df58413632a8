namespace MLNet.NesterovTrainers.Tool;

/// <summary>Fits what the file says on one line of a message or a plot. A cell may have millions of letters.</summary>
internal static class Excerpt
{
    public static string Of(string text, int longest = 80)
    {
        if (text.Length > longest)
        {
            // Half a surrogate pair is not text.
            int kept = char.IsHighSurrogate(text[longest - 2]) ? longest - 2 : longest - 1;
            text = $"{text[..kept]}\u2026";
        }

        // A terminal would obey line breaks and escape codes.
        return string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter));
    }

    /// <summary>Drops the middle of a long category, because those of one column often start alike.</summary>
    public static string OfEnds(string text, int longest)
    {
        if (text.Length <= longest)
        {
            return Of(text, longest);
        }

        int end = text.Length - (longest / 3);
        end += char.IsLowSurrogate(text[end]) ? 1 : 0;
        return Of(text, longest - (longest / 3)) + Of(text[end..]);
    }

    /// <summary>A number without the digits that rounding leaves, and with commas if it is long.</summary>
    public static string Of(double number) => Math.Abs(number) switch
    {
        0 => "0",
        >= 10_000 and < 1e10 => $"{number:N0}",
        _ => $"{number:G6}",
    };

    /// <summary>The day of a number of ticks, which rounding may have taken past the last date.</summary>
    public static string DayOf(double ticks) =>
        $"{new DateTime(Math.Clamp((long)ticks, 0, DateTime.MaxValue.Ticks)):yyyy-MM-dd}";

    /// <summary>One value of a <see cref="Column"/>.</summary>
    public static string OfValue(object value, int longest = 80) => value switch
    {
        _ when Column.IsMissing(value) => "(missing)",
        double number => Of(number),
        DateTime date => date.TimeOfDay == TimeSpan.Zero ? DayOf(date.Ticks) : $"{date:yyyy-MM-dd HH:mm}",
        _ => OfEnds($"{value}", longest),
    };

    public static string Percent(double share) => double.IsNaN(share) ? "\u2013" : $"{100 * share:F1}%";

    public static string Quoted(string text) => $"'{Of(text)}'";
}
