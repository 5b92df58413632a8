using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Tables;

/// <summary>How often a free text has a word, a pair of words, a piece of a word or a symbol.</summary>
/// <remarks>
/// Its value is (1 + ln count) / √(characters / 5 + 1), or 0. The length needs no vocabulary, so that a term without a
/// weight can be dropped. A table scales a rare term up, by its <see cref="Term.Scale"/>.
/// </remarks>
/// <param name="Input">A text.</param>
/// <param name="Kind">What is counted.</param>
/// <param name="Text">Its characters, in lower case.</param>
/// <param name="Splitter">What splits the text. All terms of an input share it.</param>
internal sealed record WordTerm(TermInput Input, WordKind Kind, string Text, WordSplitter Splitter) : SimpleTerm(Input)
{
    /// <summary>What stands between an input's name and a word in the name of a term.</summary>
    public const string NameMark = ": ";

    /// <summary>The value as ML.NET's Expression computes it, from a count x and the result d of the next formula.</summary>
    public const string StockValue = "x == 0 ? 0f : (1f + log(x)) / d";

    public const string StockDivisor = "sqrt(single(len(x)) / 5f + 1f)";

    // Nearly all counts are small, and a logarithm takes longer than finding the term.
    private static readonly double[] Logs = [.. Enumerable.Range(0, 64).Select(count => Math.Log(count))];

    public override FactorShape Shape => FactorShape.OneOf(Input, [Cell.Of(Text)]) with
    {
        Kind = Kind switch
        {
            WordKind.Word or WordKind.Pair => ScorecardFactorKind.Word,
            WordKind.Piece => ScorecardFactorKind.Piece,
            WordKind.Symbol => ScorecardFactorKind.Symbol,
            _ => throw TermKinds.Unknown($"word {Kind}"),
        },
    };

    public override string[] Fields => throw new NotSupportedException("Words are too many for a line each.");

    /// <summary>A short text that has the term.</summary>
    public string Sample => Kind == WordKind.Piece ? $"x{Text}x".Replace("x<", "").Replace(">x", "") : Text;

    // "re…" starts a word, "…und" ends one, and "…efun…" may stand anywhere in one.
    protected override string PlainName => Input.Name + NameMark
        + (Kind == WordKind.Piece ? $"…{Text}…".Replace("…<", "").Replace(">…", "") : Text);

    protected override string OppositeCondition => throw new NotSupportedException("A word has no opposite.");

    public static double DivisorOf(ReadOnlySpan<char> text) => Math.Sqrt((Letters.Cut(text).Length / 5.0) + 1);

    public static double ValueOf(int count, double divisor) => count == 0 ? 0 : (1 + LogOf(count)) / divisor;

    [MethodImpl(Jit.Inline)]
    public static double LogOf(int count) => count < Logs.Length ? Logs[count] : Math.Log(count);

    public override IEnumerable<Cell> ProbePoints(double step) => [Cell.Of(Sample), Cell.Of($"{Sample}, {Sample}")];

    protected override double At(Cell cell)
    {
        string text = Letters.Lower(cell.Text);
        string spaced = string.Concat(text.Select(character => Splitter.Separates(character) ? ' ' : character));
        string[] words = spaced.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        int count = Kind switch
        {
            WordKind.Word => words.Count(word => word == Text),
            WordKind.Pair => words.Zip(words.Skip(1)).Count(two => $"{two.First} {two.Second}" == Text),
            WordKind.Piece => words.Sum(word => CountIn($"<{word}>")),
            WordKind.Symbol => CountIn(text),
            _ => throw TermKinds.Unknown($"word {Kind}"),
        };
        return ValueOf(count, DivisorOf(text));
    }

    private int CountIn(string text) =>
        Enumerable.Range(0, text.Length).Count(start => text.AsSpan(start).StartsWith(Text, StringComparison.Ordinal));
}
