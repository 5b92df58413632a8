using System.Text;
using MLNet.NesterovTrainers.Export.Text;

namespace MLNet.NesterovTrainers.Export.CSharp;

/// <summary>C#'s literals and names. Users' text reaches the file only through here.</summary>
internal static class CSharpSyntax
{
    private const int MostNameBytes = 200;
    private const int Width = 100;

    private static readonly Dictionary<Type, string> Keywords = new()
    {
        [typeof(string)] = "string",
        [typeof(bool)] = "bool",
        [typeof(float)] = "float",
        [typeof(double)] = "double",
        [typeof(sbyte)] = "sbyte",
        [typeof(short)] = "short",
        [typeof(int)] = "int",
        [typeof(long)] = "long",
        [typeof(byte)] = "byte",
        [typeof(ushort)] = "ushort",
        [typeof(uint)] = "uint",
        [typeof(ulong)] = "ulong",
    };

    /// <summary>All generated code writes global:: before System, since the user may have a Game.System.</summary>
    public static string TypeName(Type type) => Keywords.GetValueOrDefault(type) ?? $"global::{type.FullName}";

    /// <summary>A literal that converts to exactly this double.</summary>
    public static string Literal(double number)
    {
        if (!double.IsFinite(number))
        {
            return double.IsNaN(number) ? "double.NaN" : $"double.{(number > 0 ? "Positive" : "Negative")}Infinity";
        }

        // Compared with an integer literal, a long would keep digits that the model rounds away.
        string exact = Math.Abs(number) < 1e15 ? Digits.Of(number) : $"{Digits.Of(number)}d";
        bool isShorterAsSingle = Digits.Short(number) != Digits.Of(number);
        return isShorterAsSingle && !double.IsInteger(number) ? $"{Digits.Short(number)}f" : exact;
    }

    /// <summary>A string on one line, with every invisible character escaped. So it is safe after // too.</summary>
    public static string Literal(string text)
    {
        var literal = new StringBuilder("\"");
        foreach (char character in text)
        {
            if (character is '"' or '\\')
            {
                literal.Append('\\').Append(character);
            }
            else if (character is >= ' ' and <= '~' || Names.IsWordCharacter(character) || char.IsSymbol(character))
            {
                literal.Append(character);
            }
            else
            {
                literal.Append(FormattableString.Invariant($"\\u{(int)character:X4}"));
            }
        }

        return literal.Append('"').ToString();
    }

    /// <summary>Bytes as a string of many lines. Base64 ignores white space, so the lines may be indented.</summary>
    public static string Base64(byte[] bytes)
    {
        IEnumerable<string> lines = Convert.ToBase64String(bytes).Chunk(Width).Select(line => new string(line));
        return $"@\"\n{Lines.Join(lines)}\"";
    }

    public static string Block(string header, string body) => $"{header}\n{{\n{Lines.Indent(body, "\t")}\n}}";

    /// <summary>The items of an array or a set in braces, on several lines if they are many.</summary>
    public static string Initializer(IEnumerable<string> items)
    {
        List<string> lines = [""];
        foreach (string item in items)
        {
            if (lines[^1].Length > 0 && lines[^1].Length + item.Length > Width)
            {
                lines.Add("");
            }

            lines[^1] += $" {item},";
        }

        return $"{{{string.Join("\n\t", lines).TrimEnd(',').Replace("\n\t ", "\n\t", StringComparison.Ordinal)} }}";
    }

    /// <summary>A field's name. No keyword starts with a capital, or with one underscore and no second.</summary>
    public static string FieldName(string column)
    {
        string words = Names.Words(column, MostNameBytes).TrimStart('_');
        if (words.Length == 0)
        {
            return "Column";
        }

        return char.IsLetter(words[0]) ? char.ToUpperInvariant(words[0]) + words[1..] : $"_{words}";
    }

    public static bool IsIdentifier(string name) =>
        name.Length is > 0 and <= MostNameBytes &&
        (char.IsLetter(name[0]) || name[0] == '_') &&
        name.All(Names.IsWordCharacter);

    /// <summary>Puts @ before an identifier that is, or may one day be, a keyword.</summary>
    public static string Escaped(string identifier) =>
        identifier.All(each => each == '_' || char.IsAsciiLetterLower(each)) ? $"@{identifier}" : identifier;
}
