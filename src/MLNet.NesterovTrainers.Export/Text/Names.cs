using System.Globalization;
using System.Text;

namespace MLNet.NesterovTrainers.Export.Text;

/// <summary>Turns users' text into names that differ from each other.</summary>
internal static class Names
{
    public static bool IsWordCharacter(char character) =>
        char.IsLetterOrDigit(character) ||
        character == '_' ||
        char.GetUnicodeCategory(character) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;

    /// <summary>The words of a text in any script, joined by underscores, and cut to a length in UTF-8.</summary>
    public static string Words(string text, int mostBytes)
    {
        string spaced = string.Concat(text.Select(character => IsWordCharacter(character) ? character : ' '));
        return Cut(string.Join('_', spaced.Split(' ', StringSplitOptions.RemoveEmptyEntries)), mostBytes);
    }

    /// <summary>The longest start of a text that has at most so many bytes in UTF-8.</summary>
    public static string Cut(string text, int mostBytes)
    {
        int length = Math.Min(text.Length, mostBytes);
        while (Encoding.UTF8.GetByteCount(text.AsSpan(0, length)) > mostBytes)
        {
            length--;
        }

        return text[..length];
    }

    /// <summary>The text as UTF-8 gives it back. That cannot hold half of a surrogate pair.</summary>
    public static string ThroughUtf8(string text) => Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text));

    /// <summary>A name for each text. Where names collide, later ones get _2, _3 and so on.</summary>
    /// <param name="texts">Users' texts.</param>
    /// <param name="toName">Makes a text into a name that the format allows.</param>
    /// <param name="taken">
    /// The names that are not free. It decides which names are equal, and gains the new ones.
    /// </param>
    public static string[] Distinct(IReadOnlyList<string> texts, Func<string, string> toName, HashSet<string> taken)
    {
        string[] wanted = [.. texts.Select(toName)];
        var names = new string[texts.Count];

        // A text that is a name already goes first, or else another column could end up with its name.
        IEnumerable<int> order = Enumerable.Range(0, texts.Count).OrderBy(index => wanted[index] != texts[index]);
        List<int> colliding = [];
        foreach (int index in order)
        {
            names[index] = wanted[index];
            if (!taken.Add(wanted[index]))
            {
                colliding.Add(index);
            }
        }

        foreach (int index in colliding)
        {
            for (int suffix = 2; !taken.Add(names[index]); suffix++)
            {
                names[index] = $"{wanted[index]}_{Digits.Of(suffix)}";
            }
        }

        return names;
    }
}
