using System.Globalization;
using System.Text.RegularExpressions;

namespace MLNet.NesterovTrainers.Tool;

internal enum DecimalMark
{
    Point,
    Comma,
}

/// <summary>How people write numbers.</summary>
internal static partial class NumberSpelling
{
    // Enough for the largest Double in full. The limit keeps patterns off huge cells.
    private const int Longest = 500;

    /// <summary>The mark to take where none is known: a point in a file with commas between its cells.</summary>
    public static DecimalMark? UsualMarkOf(char separator) => separator == ',' ? DecimalMark.Point : null;

    /// <summary>Null if the cell is no number with that decimal mark. A currency or percent sign is ignored.</summary>
    public static double? Parse(string cell, DecimalMark mark)
    {
        if (cell.Length > Longest)
        {
            return null;
        }

        if (ParsePlain(cell, mark) is double plain)
        {
            return plain;
        }

        string text = TextMarks().Replace(Signs().Replace(cell, ""), "").Trim().Replace('−', '-').Replace('–', '-');
        if (mark == DecimalMark.Comma)
        {
            text = text.Replace('.', '\'').Replace(',', '.');
        }

        // Accountants have two more ways to write a negative amount.
        text = text switch
        {
            ['(', .. var amount, ')'] => "-" + amount.Trim(),
            [.. var amount, '-'] => "-" + amount.Trim(),
            ['-', ' ', .. var amount] => "-" + amount.Trim(),
            _ => text,
        };
        if (Infinity().IsMatch(text))
        {
            return text[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
        }

        return PlainNumber().IsMatch(text)
            ? double.Parse(GroupMarks().Replace(text, ""), CultureInfo.InvariantCulture)
            : null;
    }

    /// <summary>
    /// Reads only short numbers such as 12 and -3.75, and gives null for any other cell. Most cells are such, and the
    /// patterns of <see cref="Parse"/> would take most of the time that a file is read in.
    /// </summary>
    /// <param name="cell">The cell.</param>
    /// <param name="mark">Null to read only whole numbers.</param>
    public static double? ParsePlain(string cell, DecimalMark? mark)
    {
        // So many digits, and their power of ten, are exact in a Double. The division then rounds as parsing does.
        const int MostDigits = 15;
        ReadOnlySpan<char> digits = cell.AsSpan(cell.StartsWith('-') ? 1 : 0);
        int point = mark is null ? -1 : digits.IndexOf(mark == DecimalMark.Point ? '.' : ',');
        if (digits.Length is 0 or > MostDigits || point == 0)
        {
            return null;
        }

        long whole = 0;
        double scale = 1;
        for (int k = 0; k < digits.Length; k++)
        {
            if (char.IsAsciiDigit(digits[k]))
            {
                whole = (10 * whole) + (digits[k] - '0');
                scale *= point >= 0 && k > point ? 10 : 1;
            }
            else if (k != point)
            {
                return null;
            }
        }

        return digits.Length < cell.Length ? -(whole / scale) : whole / scale;
    }

    /// <summary>Whether the cell is digits that no one writes for a quantity, such as 02800.</summary>
    public static bool IsCode(string cell) => cell.Length <= Longest && Code().IsMatch(TextMarks().Replace(cell, ""));

    /// <summary>Whether the cell is a number with a unit, such as "12 kg".</summary>
    public static bool Resembles(string cell) => cell.Length <= Longest && WithUnit().IsMatch(cell);

    /// <summary>The currency or percent sign of a number, or nothing.</summary>
    public static string SignOf(string cell) => Signs().Match(cell).Value;

    [GeneratedRegex(@"[\p{Sc}%]")]
    private static partial Regex Signs();

    // How spreadsheets are told to keep a cell as text.
    [GeneratedRegex(@"^'|^=""|""$")]
    private static partial Regex TextMarks();

    // Group marks count only after a first group that is not zero. The last group has three digits; in India, those
    // before it have two.
    [GeneratedRegex(
        @"^[-+]?(([1-9][0-9]{0,2}([,'’ ][0-9]{3})+|[1-9][0-9]?(,[0-9]{2})+,[0-9]{3}|[0-9]+)(\.[0-9]*)?|\.[0-9]+)"
        + "([eE][-+]?[0-9]+)?$")]
    private static partial Regex PlainNumber();

    [GeneratedRegex("^[-+]?([Ii]nf(inity)?|∞)$")]
    private static partial Regex Infinity();

    [GeneratedRegex("[,'’ ]")]
    private static partial Regex GroupMarks();

    [GeneratedRegex("^0[0-9]+$")]
    private static partial Regex Code();

    [GeneratedRegex(@"^(\p{Lu}{3} )?[-+]?\p{Sc}?[0-9][0-9.,]* ?[\p{L}°/]{0,8}$")]
    private static partial Regex WithUnit();
}
