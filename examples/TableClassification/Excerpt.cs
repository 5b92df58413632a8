namespace TableClassification;

/// <summary>Shortens what the file says for a message, a table or a plot. A cell may have millions of letters.</summary>
internal static class Excerpt
{
    public static string Of(string text, int longest = 80)
    {
        if (text.Length <= longest)
        {
            return text;
        }

        // Half a surrogate pair is not text.
        int kept = char.IsHighSurrogate(text[longest - 2]) ? longest - 2 : longest - 1;
        return $"{text[..kept]}\u2026";
    }

    public static string Quoted(string text) => $"'{Of(text)}'";
}
