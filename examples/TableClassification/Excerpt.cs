namespace TableClassification;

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

    public static string Quoted(string text) => $"'{Of(text)}'";
}
