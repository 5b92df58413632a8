using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Tables;

/// <summary>How often a text has one term, which goes by the number that its index was given for it.</summary>
internal readonly record struct WordCount(int Number, int Count);

/// <summary>
/// Finds all terms of one input in a text at once, where <see cref="WordTerm"/> would split it for each. It never
/// changes, so threads may share it.
/// </summary>
internal sealed class WordIndex
{
    // Each thread keeps its buffers, since a row's own would take longer to make than to fill.
    [ThreadStatic]
    private static Buffers? _buffers;

    private readonly Dictionary<ulong, int> _numberOf;

    /// <param name="terms">Different terms of one input and one splitter, each with a number. There is at least one.</param>
    public WordIndex(IReadOnlyList<(WordTerm Term, int Number)> terms)
    {
        Input = terms[0].Term.Input;
        Splitter = terms[0].Term.Splitter;
        _numberOf = new Dictionary<ulong, int>(terms.Count);
        foreach ((WordTerm term, int number) in terms)
        {
            _numberOf.Add(WordSplitter.KeyOf(term.Kind, term.Text), number);
        }
    }

    public TermInput Input { get; }

    public WordSplitter Splitter { get; }

    /// <summary>An index for each input that has words among some terms. A term's number is its place.</summary>
    public static WordIndex[] AllOf(IEnumerable<Term> terms) =>
    [
        .. terms.Select((term, place) => (Term: (term as WordTerm)!, place))
            .Where(each => each.Term is not null)
            .GroupBy(each => each.Term.Input)
            .Select(ofInput => new WordIndex([.. ofInput])),
    ];

    public int? NumberOf(Occurrence occurrence) => _numberOf.TryGetValue(occurrence.Key, out int number) ? number : null;

    /// <summary>The terms of a text by their rising numbers. The thread's next call writes over them.</summary>
    [MethodImpl(Jit.Hot)]
    public ReadOnlySpan<WordCount> Count(ReadOnlySpan<char> text)
    {
        Buffers buffers = _buffers ??= new Buffers();
        Span<char> lower = buffers.Text.AsSpan(0, Letters.Cut(text).Length);
        Letters.Lower(Letters.Cut(text), lower);
        buffers.Found.Clear();
        Splitter.Scan(lower, buffers.Found);

        buffers.Numbers.Clear();
        foreach (ref readonly Occurrence occurrence in CollectionsMarshal.AsSpan(buffers.Found))
        {
            if (_numberOf.TryGetValue(occurrence.Key, out int number))
            {
                buffers.Numbers.Add(number);
            }
        }

        Span<int> numbers = CollectionsMarshal.AsSpan(buffers.Numbers);
        numbers.Sort();
        buffers.Counts.Clear();
        for (int start = 0, end = 0; start < numbers.Length; start = end)
        {
            while (end < numbers.Length && numbers[end] == numbers[start])
            {
                end++;
            }

            buffers.Counts.Add(new WordCount(numbers[start], end - start));
        }

        return CollectionsMarshal.AsSpan(buffers.Counts);
    }

    private sealed class Buffers
    {
        public char[] Text { get; } = new char[Letters.MostOfText];

        public List<Occurrence> Found { get; } = [];

        public List<int> Numbers { get; } = [];

        public List<WordCount> Counts { get; } = [];
    }
}
