using System.Globalization;
using System.Text;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>
/// A piece of a page. The only way to make one escapes every value that is put into it, so a user's text can never
/// become markup.
/// </summary>
internal sealed class Html
{
    private const int LongestName = 200;

    private readonly string _markup;

    private Html(string markup) => _markup = markup;

    public static Html Empty { get; } = new("");

    /// <summary>The literal parts are markup. A value in braces is text, unless it is itself an Html.</summary>
    public static Html Of(FormattableString template)
    {
        static object? Safe(object? value) => value switch
        {
            Html or int or double => value,
            IEnumerable<Html> pieces => string.Join('\n', pieces),
            _ => Escape($"{value}"),
        };

        object?[] values = Array.ConvertAll(template.GetArguments(), Safe);
        return new Html(string.Format(CultureInfo.InvariantCulture, template.Format, values));
    }

    /// <summary>The report's style sheet. CSS is full of braces and quotes, so it cannot pass through Of.</summary>
    public static Html Style { get; } = new($"<style>\n{StyleSheet.Rules}\n</style>");

    /// <summary>A user's name for something. In a bdi, an Arabic or Hebrew name cannot reorder its sentence.</summary>
    public static Html Name(string name)
    {
        // A browser breaks a line at a space, but would cut such_a_long_name in the middle of a word.
        string text = Escape(Excerpt.OfEnds(name, LongestName)).Replace("_", "_<wbr/>", StringComparison.Ordinal);
        return new Html($"<bdi>{text}</bdi>");
    }

    /// <summary>A name in quotation marks.</summary>
    public static Html Quoted(string name) => Of($"\u201c{Name(name)}\u201d");

    public static Html Join(IEnumerable<Html> pieces, string separator) => new(string.Join(Escape(separator), pieces));

    public override string ToString() => _markup;

    private static string Escape(string text)
    {
        var escaped = new StringBuilder(text.Length);

        // Half a surrogate pair, which UTF-8 cannot hold, comes out of this loop as U+FFFD.
        foreach (Rune letter in text.EnumerateRunes())
        {
            escaped.Append(letter.Value switch
            {
                '&' => "&amp;",
                '<' => "&lt;",
                '>' => "&gt;",
                '"' => "&quot;",
                '\'' => "&#39;",

                // These unseen marks set the direction of the text after them, which may be ours.
                (>= 0x202A and <= 0x202E) or (>= 0x2066 and <= 0x2069) => "",
                _ => Rune.IsControl(letter) ? " " : letter.ToString(),
            });
        }

        return escaped.ToString();
    }
}
