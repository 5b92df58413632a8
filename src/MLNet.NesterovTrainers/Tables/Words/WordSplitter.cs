using System.Diagnostics;
using System.Globalization;
using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Tables;

/// <summary>Splits a text into words, and lists the places of all terms that it could have.</summary>
/// <remarks>
/// ML.NET's tokeniser needs a list of its separators, so a model stores one. That also frees it from the Unicode tables
/// of whatever runs it. The list leaves out the rare symbols that the training rows lack, which would take 6 KB.
/// </remarks>
internal sealed class WordSplitter
{
    /// <summary>A longer word has its pieces, but is no term itself and in no pair.</summary>
    public const int LongestWord = 40;

    public const int LongestPiece = 4;

    /// <summary>The marks of a piece, and what ML.NET puts between words, must never be part of one.</summary>
    public const string Required = "\u001F <>";

    private const ulong KeyOfNoLetters = 0x9E3779B97F4A7C15;

    // A new text may well have one of these symbols, though no training row did.
    private static readonly (char First, char Last)[] CommonSymbols =
    [
        // Latin-1, and then signs such as ™, arrows, and mathematics up to ≥.
        ('\0', '\u00FF'), ('\u2000', '\u2265'),

        // Shapes, and the emoji of one code unit.
        ('\u231A', '\u2328'), ('\u23CF', '\u23FA'), ('\u25A0', '\u27BF'), ('\u2934', '\u2935'), ('\u2B05', '\u2B55'),

        // The first halves of the characters that Unicode has assigned, and all second halves.
        ('\uD800', '\uD88F'), ('\uDB40', '\uDB40'), ('\uDC00', '\uDFFF'),

        // Chinese and full-width signs.
        ('\u3000', '\u303F'), ('\uFE00', '\uFFFF'),
    ];

    // Every character that can end a word.
    private static readonly Lazy<char[]> All =
        new(() => [.. Enumerable.Range(0, char.MaxValue + 1).Select(code => (char)code).Where(Letters.Separates)]);

    private readonly bool[] _isSeparator = new bool[char.MaxValue + 1];

    /// <param name="separators">The characters that end a word, in rising order.</param>
    public WordSplitter(string separators)
    {
        Debug.Assert(Required.All(separators.Contains), "No word can hold a mark.");
        Separators = separators;
        foreach (char separator in separators)
        {
            _isSeparator[separator] = true;
        }
    }

    public string Separators { get; }

    /// <summary>The splitter for texts that have some characters.</summary>
    public static WordSplitter For(Func<char, bool> occurs) =>
        new(new string(Array.FindAll(All.Value, each => !IsRareSymbol(each) || occurs(each))));

    public bool Separates(char character) => _isSeparator[character];

    /// <summary>The <see cref="Occurrence.Key"/> of a term.</summary>
    public static ulong KeyOf(WordKind kind, ReadOnlySpan<char> text)
    {
        if (kind == WordKind.Pair)
        {
            int space = text.IndexOf(' ');
            return KeyOfPair(KeyOfWord(text[..space]), KeyOfWord(text[(space + 1)..]));
        }

        if (kind == WordKind.Word)
        {
            return KeyOfWord(text);
        }

        ulong packed = 0;
        foreach (char character in text)
        {
            packed = (packed << 16) | character;
        }

        return SplitMix.Mix(packed);
    }

    /// <param name="text">A text in lower case.</param>
    /// <param name="found">Gains each occurrence, in the order of the text.</param>
    public void Scan(ReadOnlySpan<char> text, List<Occurrence> found) => Scan(text, new ListSink(found));

    /// <inheritdoc cref="Scan(ReadOnlySpan{char}, List{Occurrence})"/>
    [MethodImpl(Jit.Hot)]
    public void Scan<TSink>(ReadOnlySpan<char> text, TSink found)
        where TSink : struct, IOccurrenceSink
    {
        bool[] isSeparator = _isSeparator;
        Occurrence? previous = null;
        for (int start = 0, end = 0; start < text.Length; start = end)
        {
            if (isSeparator[text[start]])
            {
                AddSymbol(text, start, found);
                end++;
                continue;
            }

            ulong keyOfWord = KeyOfNoLetters;
            for (; end < text.Length && !isSeparator[text[end]]; end++)
            {
                keyOfWord = WithLetter(keyOfWord, text[end]);
            }

            AddPieces(text, start, end, found);
            if (end - start > LongestWord)
            {
                previous = null;
                continue;
            }

            var word = new Occurrence(keyOfWord, start, end, 0, 0, WordKind.Word);
            found.Add(word);
            if (previous is { } first)
            {
                ulong key = KeyOfPair(first.Key, word.Key);
                found.Add(new Occurrence(key, first.Start, first.End, start, (byte)(end - start), WordKind.Pair));
            }

            previous = word;
        }
    }

    /// <summary>No space, punctuation mark or currency sign is one.</summary>
    private static bool IsRareSymbol(char character)
    {
        foreach ((char first, char last) in CommonSymbols)
        {
            if (character >= first && character <= last)
            {
                return false;
            }
        }

        bool isCurrency = char.GetUnicodeCategory(character) == UnicodeCategory.CurrencySymbol;
        return char.IsSurrogate(character) || (char.IsSymbol(character) && !isCurrency);
    }

    [MethodImpl(Jit.Inline)]
    private static ulong KeyOfWord(ReadOnlySpan<char> word)
    {
        ulong hash = KeyOfNoLetters;
        foreach (char letter in word)
        {
            hash = WithLetter(hash, letter);
        }

        return hash;
    }

    [MethodImpl(Jit.Inline)]
    private static ulong WithLetter(ulong keyOfWord, char letter) => SplitMix.Mix(keyOfWord + letter);

    [MethodImpl(Jit.Inline)]
    private static ulong KeyOfPair(ulong first, ulong second) => SplitMix.Mix(SplitMix.Mix(first) + second);

    [MethodImpl(Jit.Inline)]
    private static void AddSymbol<TSink>(ReadOnlySpan<char> text, int start, TSink found)
        where TSink : struct, IOccurrenceSink
    {
        if (text[start] > ' ')
        {
            bool isPair = start + 1 < text.Length && char.IsSurrogatePair(text[start], text[start + 1]);
            int end = start + (isPair ? 2 : 1);
            found.Add(new Occurrence(KeyOf(WordKind.Symbol, text[start..end]), start, end, 0, 0, WordKind.Symbol));
        }
    }

    /// <summary>A piece has 4 characters; 1 to 3 if one of them is syllabic; or else 2 to 4 if one is unspaced.</summary>
    [MethodImpl(Jit.Hot)]
    private static void AddPieces<TSink>(ReadOnlySpan<char> text, int start, int end, TSink found)
        where TSink : struct, IOccurrenceSink
    {
        // The last four characters of the marked word, and how far back the last one of each such script was.
        ulong window = '<';
        int sinceSyllabic = LongestPiece;
        int sinceUnspaced = LongestPiece;
        for (int last = start; last <= end; last++)
        {
            char character = last < end ? text[last] : '>';
            window = (window << 16) | character;
            Script script = Letters.ScriptOf(character);
            sinceSyllabic = script == Script.Syllabic ? 0 : sinceSyllabic + 1;
            sinceUnspaced = script == Script.Unspaced ? 0 : sinceUnspaced + 1;

            // A piece with both marks would only repeat its word.
            int available = last - start + (last < end ? 2 : 1);
            if (sinceSyllabic >= LongestPiece && sinceUnspaced >= LongestPiece)
            {
                // The rule below gives the same, but takes several times as long for the commonest scripts.
                if (available >= LongestPiece)
                {
                    int offset = last + 1 - LongestPiece;
                    found.Add(new Occurrence(SplitMix.Mix(window), start, end, offset, LongestPiece, WordKind.Piece));
                }

                continue;
            }

            int shortest = Math.Min(LongestPiece, 1 + Math.Min(sinceSyllabic, Math.Max(1, sinceUnspaced)));
            int longest = Math.Min(available, sinceSyllabic < LongestPiece ? LongestPiece - 1 : LongestPiece);
            for (int length = shortest; length <= longest; length++)
            {
                ulong key = SplitMix.Mix(window & (ulong.MaxValue >> (16 * (LongestPiece - length))));
                found.Add(new Occurrence(key, start, end, last + 1 - length, (byte)length, WordKind.Piece));
            }
        }
    }

    private readonly struct ListSink(List<Occurrence> list) : IOccurrenceSink
    {
        public void Add(Occurrence occurrence) => list.Add(occurrence);
    }
}
