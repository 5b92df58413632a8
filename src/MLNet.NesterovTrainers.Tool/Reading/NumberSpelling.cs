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

    /// <summary>Null if the cell is no number with that decimal mark. A currency or percent sign is ignored.</summary>
    public static double? Parse(string cell, DecimalMark mark)
    {
        if (cell.Length > Longest)
        {
            return null;
        }

        // Most cells are bare digits, and the patterns below would take most of the time that a file is read in.
        if (cell.Length > 0 && !cell.AsSpan().ContainsAnyExceptInRange('0', '9'))
        {
            return double.Parse(cell, CultureInfo.InvariantCulture);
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
