using System.Globalization;
using System.Text.Json;
using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.Tables;

/// <summary>Reads a value that a user gives as the cell that a row with it would have. It never guesses.</summary>
internal static class CellReading
{
    // Other spellings of a date, such as 01/02/2024, have two meanings.
    private static readonly string[] DateFormats =
    [
        "yyyy-MM-dd", "yyyy-MM-dd HH:mm", "yyyy-MM-dd HH:mm:ss.FFFFFFF", "yyyy-MM-dd'T'HH:mm",
        "yyyy-MM-dd'T'HH:mm:ss.FFFFFFF", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFF'Z'",
    ];

    /// <param name="input">The input.</param>
    /// <param name="value">A value of its type, or that written out. Null, NaN and empty text are missing.</param>
    /// <exception cref="ArgumentException">The value is none of the input's.</exception>
    public static Cell Read(TermInput input, object? value)
    {
        if (value is ReadOnlyMemory<char> text)
        {
            value = text.ToString();
        }

        bool isMissing = value is null or "" or double.NaN or float.NaN;
        Cell? cell = input.Kind switch
        {
            InputKind.Boolean => ReadBoolean(value),
            _ when isMissing => Cell.Missing,
            InputKind.Number => ReadNumber(value) is double number ? Cell.Of(input.Representable(number)) : null,
            InputKind.Date => ReadDate(value),
            InputKind.Duration => ReadDuration(value),
            InputKind.Key => ReadKey(input, value!),
            _ => value is string category ? Cell.Of(category) : null,
        };
        return cell ?? throw new ArgumentException(
            FormattableString.Invariant($"'{input.Name}' takes {Expected(input)}, and '{value}' is not one."),
            nameof(value));
    }

    /// <summary>The same for a scorecard, which takes a key as the number that ML.NET stores.</summary>
    public static Cell ReadStored(TermInput input, object? value)
    {
        if (value is null or DBNull)
        {
            return Cell.Missing;
        }

        // A slot of a vector is read as a scalar of its type would be.
        DataViewType type = input.Kind == InputKind.Key ? NumberDataViewType.Double : input.ItemType;
        TermInput scalar = type.Equals(input.Type) ? input : new TermInput(input.Name, type);
        Cell cell = Read(scalar, value);
        if (scalar.Kind == input.Kind)
        {
            return cell;
        }

        double number = scalar.NumberOf(cell);
        if (!cell.IsMissing && (number < 0 || !double.IsInteger(number)))
        {
            throw new ArgumentException(
                FormattableString.Invariant(
                    $"'{input.Name}' takes a key, which is a whole number from 1, and '{value}' is not one."),
                nameof(value));
        }

        return input.CellOf(number);
    }

    /// <summary>What System.Text.Json puts in a dictionary of objects, as a plain value. Others stay.</summary>
    public static object? WithoutJson(object? value) => value is not JsonElement json ? value : json.ValueKind switch
    {
        JsonValueKind.Null => null,
        JsonValueKind.True or JsonValueKind.False => json.GetBoolean(),
        JsonValueKind.String => json.GetString(),
        JsonValueKind.Number when json.TryGetInt64(out long whole) => whole,
        JsonValueKind.Number => json.GetDouble(),
        _ => value,
    };

    /// <summary>The reverse of <see cref="ReadStored"/>. A number or a key is a Double, and null is missing.</summary>
    public static object? ValueOf(TermInput input, Cell cell)
    {
        double number = input.NumberOf(cell);
        DateTime Date() => new(Math.Clamp(long.CreateSaturating(number), 0, DateTime.MaxValue.Ticks));

        return input.ItemType switch
        {
            _ when cell.IsMissing => null,
            TextDataViewType => cell.Text,
            BooleanDataViewType => number != 0,
            DateTimeDataViewType => Date(),
            DateTimeOffsetDataViewType => new DateTimeOffset(Date(), TimeSpan.Zero),
            TimeSpanDataViewType => new TimeSpan(long.CreateSaturating(number)),
            _ => number,
        };
    }

    private static string Expected(TermInput input) => input.Kind switch
    {
        InputKind.Number => "a number",
        InputKind.Date => "a date, its ticks, or a text such as 2024-01-31 or 2024-01-31 13:45:00",
        InputKind.Duration => "a time span, its ticks, or a text such as 1.12:30:00",
        InputKind.Boolean => "true or false, or 1 or 0",
        InputKind.Key when input.Keys is null => "a category that has a term, because the schema lacks its column",
        InputKind.Key =>
            $"a value that was mapped to its keys, of type {input.Keys.ValueType ?? NumberDataViewType.UInt64}",
        _ => "a text",
    };

    /// <summary>Null unless the value is of a numeric type.</summary>
    public static double? AsNumber(object? value) =>
        value is double or float or decimal or sbyte or short or int or long or byte or ushort or uint or ulong
            ? Convert.ToDouble(value, CultureInfo.InvariantCulture)
            : null;

    private static double? ReadNumber(object? value) => value switch
    {
        bool flag => flag ? 1 : 0,
        string text when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) =>
            number,
        _ => AsNumber(value),
    };

    private static Cell? ReadBoolean(object? value)
    {
        if (value is string text && bool.TryParse(text, out bool flag))
        {
            return Cell.Of(flag);
        }

        return ReadNumber(value) is double number and (0 or 1) ? Cell.Of(number == 1) : null;
    }

    private static Cell? ReadDate(object? value) => value switch
    {
        DateTime date => Cell.OfDate(date.Ticks),
        DateTimeOffset date => Cell.OfDate(date.UtcTicks),
        DateOnly date => Cell.OfDate(date.DayNumber * TimeSpan.TicksPerDay),
        string text when DateTime.TryParseExact(
            text, DateFormats, CultureInfo.InvariantCulture, DateTimeStyles.None, out DateTime date) =>
            Cell.OfDate(date.Ticks),
        _ => AsNumber(value) is double ticks ? Cell.Of(ticks == 0 ? double.NaN : ticks) : null,
    };

    private static Cell? ReadDuration(object? value) => value switch
    {
        TimeSpan span => Cell.Of(span.Ticks),

        // A bare number would be read as days.
        string text when text.Contains(':') && TimeSpan.TryParseExact(text, "c", null, out TimeSpan span) =>
            Cell.Of(span.Ticks),
        _ => AsNumber(value) is double ticks ? Cell.Of(ticks) : null,
    };

    /// <summary>A key goes by the value that was mapped to it. A value that has no key is missing.</summary>
    private static Cell? ReadKey(TermInput input, object value)
    {
        if (input.Keys is not { } keys)
        {
            return null;
        }

        double? number = value is bool ? null : ReadNumber(value);
        string? label = keys.ValueType switch
        {
            TextDataViewType => value as string,
            BooleanDataViewType => ReadBoolean(value)?.Text,
            null or NumberDataViewType when value is string text && keys.KeyOf(text) > 0 => text,
            NumberDataViewType type when type == NumberDataViewType.Single => Spell((float?)number),
            null or NumberDataViewType => Spell(value is long or ulong ? value : number),

            // Dates are written to the second, so only their own spelling is sure to find the right key.
            _ => value is string text && keys.KeyOf(text) > 0 ? text : null,
        };
        return label is null ? null : Cell.OfKey(keys.KeyOf(label));
    }

    private static string? Spell(object? number) =>
        number is null ? null : Convert.ToString(number, CultureInfo.InvariantCulture);
}
