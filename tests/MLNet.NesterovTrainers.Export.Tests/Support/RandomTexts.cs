using System.Text;

namespace MLNet.NesterovTrainers.Export.Tests.Support;

/// <summary>Draws texts of many scripts, with all that could make two splitters disagree.</summary>
internal sealed class RandomTexts
{
    /// <summary>A model reads only so many characters of a text.</summary>
    public const int MostRead = 100_000;

    // Capitals include those that a culture or a runtime may lower in its own way, such as İ, ẞ, Σ and the Kelvin sign.
    private static readonly string[] Alphabets =
    [
        "abeiI",
        "iIıİsß\u1E9Ek\u212A\u01C5",
        "ae\u0301\u0308éÉ\u00AD",
        "σςΣάΆ",
        "йиЙИё",
        "\u10D0\u1C90\u13A0\uAB70\uA7B4",
        "中文字のカ",
        "한국\u1112\u1161",
        "กาน\u0E49\u0E33",
        "میخ\u200C",
        "कि\u094Dष\u200D",
        "a中ก1",
        "01\uFF21\uFF76\uFFFF\uE000",
    ];

    private static readonly string[] Gaps =
    [
        "", "  ", "\t", "\n", "\r\n", "\0", "\u0085", "\u00A0", "\u2028", "\u3000", "\u200B", "\uFEFF",
        ", ", "!!", "。", "€", "\"", "\\", "|", "'", "\u24B6", "\uFFFD",

        // The marks of pieces, of ML.NET's characters, and of the names of terms.
        "<", ">", "<>", "\u001F", "\u0002", "\u0003", "\u2420", "…", ": ",

        // Emoji: plain, with a skin tone, joined, and with a selector. Then letters that take two code units.
        "😀", "😡", "👍🏽", "👩\u200D💻", "❤\uFE0F", "\U00010400", "\U00020BB7",

        // Halves of a surrogate pair: each alone, the wrong way round, and before a whole pair.
        "\uD83D", "\uDE00", "\uDE00\uD83D", "\uD83D😀",
    ];

    private readonly Random _random;
    private readonly string[] _words;
    private readonly string[] _knownGaps;

    public RandomTexts(int seed)
    {
        _random = new Random(seed);

        // A word of 40 letters is the longest that is a term.
        int[] lengths = [40, 41, 300, .. Enumerable.Range(0, 40).Select(_ => _random.Next(1, 8))];
        _words = [.. lengths.Select(NewWord)];
        _knownGaps = [.. Gaps.Where(_ => _random.Next(4) > 0)];
    }

    /// <summary>A text for training. The common words of its class tell that class.</summary>
    public string OfClass(int index, int classes)
    {
        string[] ownWords = [.. _words.Where((_, place) => place % classes == index % _words.Length)];
        return Join(_random.Next(9), () => OneOf(_random.Next(2) == 0 ? ownWords : _words), _knownGaps);
    }

    /// <summary>Texts to score, which also have words, separators and lengths that training never met.</summary>
    public string?[] Awkward(int count)
    {
        string Word() => _random.Next(8) switch
        {
            0 => NewWord(_random.Next(1, 6)),
            1 => OneOf(_words).ToUpperInvariant(),
            2 => OneOf(_words) + (char)_random.Next(char.MaxValue + 1),
            _ => OneOf(_words),
        };

        string?[] edges = [null, "", " ", "<>", "\uD83D", _words[0], _words[1], Join(400, Word, Gaps)];
        return [.. edges, .. Enumerable.Range(0, count).Select(_ => Join(_random.Next(1, 12), Word, Gaps))];
    }

    /// <summary>One very long word, and texts that are cut inside a word and inside an emoji.</summary>
    public string[] TooLong() =>
    [
        _words[2].PadRight(1_000_000, 'q'),
        new string('q', MostRead - 20) + " " + _words[0] + " " + _words[3],
        _words[3].PadRight(MostRead - 1, 'q') + "😀😀",
    ];

    private string Join(int count, Func<string> word, string[] gaps)
    {
        var text = new StringBuilder();
        for (int place = 0; place < count; place++)
        {
            text.Append(place == 0 && _random.Next(4) > 0 ? "" : Gap(gaps)).Append(word());
        }

        return text.Append(_random.Next(3) == 0 ? Gap(gaps) : "").ToString();
    }

    private string Gap(string[] gaps) => _random.Next(2) == 0 ? " " : OneOf(gaps);

    private string NewWord(int length) => new(_random.GetItems(OneOf(Alphabets).AsSpan(), length));

    private string OneOf(string[] items) => items[_random.Next(items.Length)];
}
