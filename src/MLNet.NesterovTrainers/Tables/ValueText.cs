using System.Globalization;
using System.Text;

namespace MLNet.NesterovTrainers.Tables;

/// <summary>Writes the values of a table for people, the same in every culture.</summary>
internal static class ValueText
{
    public static string Of(double number) => number.ToString(CultureInfo.InvariantCulture);

    public static string Of(ulong number) => number.ToString(CultureInfo.InvariantCulture);

    public static double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>A text as a saved model gives it back. UTF-8 cannot hold half of a surrogate pair.</summary>
    public static string AsSaved(string text) => Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text));

    /// <summary>A quantity in its own units, with all of its digits.</summary>
    public static string Exact(double value, TermInput input)
    {
        if (input.Kind != InputKind.Number)
        {
            return Rounded(value, input.Kind, length: 1);
        }

        // Every digit of a whole number tells which code it is: 999999999 must not become 1E+09.
        if (Math.Abs(value) < 1e19 && value == Math.Floor(value))
        {
            return (value + 0.0).ToString("F0", CultureInfo.InvariantCulture);
        }

        return input.IsSingle ? ((float)value).ToString(CultureInfo.InvariantCulture) : Of(value);
    }

    /// <summary>A quantity in its own units, to a thousandth of a length, such as that of its ramp.</summary>
    public static string Rounded(double value, InputKind kind, double length)
    {
        if (kind == InputKind.Date)
        {
            return Date(value, length);
        }

        if (kind == InputKind.Duration)
        {
            return new TimeSpan(long.CreateSaturating(value)).ToString();
        }

        int decimals = Math.Max(0, 3 - (int)Math.Floor(Math.Log10(length)));
        if (decimals > 15 || Math.Abs(value) >= 1e15)
        {
            return value.ToString("G7", CultureInfo.InvariantCulture);
        }

        // A float's own spelling has none of the false digits that its double has. Adding zero turns −0 into 0.
        bool isFloat = (float)value == value && Math.Abs(value) < (1 << 24);
        double plain = isFloat ? Parse(((float)value).ToString(CultureInfo.InvariantCulture)) : value;
        return Of(Math.Round(plain, decimals) + 0.0);
    }

    private static string Date(double ticks, double length)
    {
        // A double holds a date to about ten microseconds, so midnight may have become just before it.
        double latest = DateTime.MaxValue.Ticks - TimeSpan.TicksPerMillisecond;
        var date = new DateTime((long)Math.Min(ticks + (TimeSpan.TicksPerMillisecond / 2), latest));
        bool hasTime = length < 100 * TimeSpan.TicksPerDay && date.TimeOfDay.Ticks >= TimeSpan.TicksPerSecond;
        return date.ToString(hasTime ? "yyyy-MM-dd HH:mm:ss" : "yyyy-MM-dd", CultureInfo.InvariantCulture);
    }
}
