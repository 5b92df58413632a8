using System.Globalization;
using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Tables;

/// <summary>The scripts that put no spaces between their words, so that their pieces must stand in for words.</summary>
internal enum Script : byte
{
    Spaced = 0,

    /// <summary>Chinese, Japanese and Korean, where one character is a syllable or more.</summary>
    Syllabic = 1,

    /// <summary>Thai, Lao, Burmese and Khmer.</summary>
    Unspaced = 2,
}

/// <summary>What a character of a text is. Like ML.NET, this goes by UTF-16 code units.</summary>
internal static class Letters
{
    /// <summary>Only so many characters of a text are read. This is part of every saved model.</summary>
    public const int MostOfText = 100_000;

    // ML.NET lowers each code unit by itself, whatever the culture.
    private static readonly char[] LowerCase = Table(char.ToLowerInvariant);

    // Which pieces a model can have depends on these ranges, so they must never change.
    private static readonly Script[] Scripts = Table(character => character switch
    {
        (>= '\u1100' and <= '\u11FF') or (>= '\u3005' and <= '\u9FFF') or (>= '\uAC00' and <= '\uD7AF') => Script.Syllabic,
        (>= '\uF900' and <= '\uFAFF') or (>= '\uFF66' and <= '\uFFDC') => Script.Syllabic,
        (>= '\u0E00' and <= '\u0EFF') or (>= '\u1000' and <= '\u109F') or (>= '\u1780' and <= '\u17FF') => Script.Unspaced,
        _ => Script.Spaced,
    });

    [MethodImpl(Jit.Inline)]
    public static Script ScriptOf(char character) => Scripts[character];

    /// <summary>The part of a text that is read.</summary>
    public static ReadOnlySpan<char> Cut(ReadOnlySpan<char> text) => text[..Math.Min(text.Length, MostOfText)];

    [MethodImpl(Jit.Hot)]
    public static void Lower(ReadOnlySpan<char> text, Span<char> lower)
    {
        char[] table = LowerCase;
        for (int k = 0; k < text.Length; k++)
        {
            lower[k] = table[text[k]];
        }
    }

    /// <summary>The part of a text that is read, in lower case.</summary>
    public static string Lower(string text) =>
        string.Create(Cut(text).Length, text, (lower, whole) => Lower(Cut(whole), lower));

    /// <summary>Whether a character is a term by itself. Any surrogate counts as half of an emoji.</summary>
    public static bool IsSymbol(char character) =>
        char.IsSymbol(character) || char.IsPunctuation(character) || char.IsSurrogate(character);

    /// <summary>Whether a character ends a word. Accents do not, and neither do the joiners that Persian spells with.</summary>
    public static bool Separates(char character) =>
        IsSymbol(character)
        || char.IsWhiteSpace(character)
        || char.IsControl(character)
        || character is >= '\uFE00' and <= '\uFE0F'
        || (char.GetUnicodeCategory(character) == UnicodeCategory.Format && character is not ('\u200C' or '\u200D' or '\u00AD'));

    public static T[] Table<T>(Func<char, T> of)
    {
        var table = new T[char.MaxValue + 1];
        for (int code = 0; code < table.Length; code++)
        {
            table[code] = of((char)code);
        }

        return table;
    }
}
