using System.Globalization;
using System.Text;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>
/// Writes the parts of a JSON text. The framework's writer would lose half a surrogate pair, which a category may have,
/// and cannot put one term on a line.
/// </summary>
internal static class JsonText
{
    /// <summary>The shortest digits that read back as the same bits. JSON has no infinity, so that is a text.</summary>
    public static string Of(double number) => double.IsFinite(number) ? ValueText.Of(number) : Of(ValueText.Of(number));

    public static string Of(bool flag) => flag ? "true" : "false";

    /// <summary>A text in any script as it is, but for characters that cannot be seen or saved.</summary>
    public static string Of(string text)
    {
        var literal = new StringBuilder("\"");
        for (int k = 0; k < text.Length; k++)
        {
            if (char.IsSurrogatePair(text, k))
            {
                literal.Append(text, k++, 2);
            }
            else if (text[k] is '"' or '\\')
            {
                literal.Append('\\').Append(text[k]);
            }
            else if (IsInvisible(text[k]))
            {
                literal.Append(CultureInfo.InvariantCulture, $"\\u{(int)text[k]:X4}");
            }
            else
            {
                literal.Append(text[k]);
            }
        }

        return literal.Append('"').ToString();
    }

    public static string List(IEnumerable<string> items) => $"[{string.Join(", ", items)}]";

    /// <summary>An object on one line. A member whose value is null is left out.</summary>
    public static string Object(params (string Name, string? Value)[] members) =>
        $"{{ {string.Join(", ", Members(members))} }}";

    /// <summary>The outermost object, with a line for each member.</summary>
    public static string Document(params (string Name, string? Value)[] members) =>
        $"{{\n  {string.Join(",\n  ", Members(members))}\n}}\n";

    /// <summary>A list in the outermost object, with a line for each item.</summary>
    public static string Lines(IEnumerable<string> items) =>
        $"[{string.Join(',', items.Select(item => $"\n    {item}"))}\n  ]";

    private static IEnumerable<string> Members((string Name, string? Value)[] members) =>
        members.Where(member => member.Value is not null).Select(member => $"\"{member.Name}\": {member.Value}");

    private static bool IsInvisible(char character) => char.GetUnicodeCategory(character)
        is UnicodeCategory.Control or UnicodeCategory.Format or UnicodeCategory.Surrogate
        or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator;
}
