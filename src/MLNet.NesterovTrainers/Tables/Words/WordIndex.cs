using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Tables;

/// <summary>
/// Finds all terms of one input in a text at once, where <see cref="WordTerm"/> would split it for each. It never
/// changes, so threads may share it.
/// </summary>
internal sealed class WordIndex
{
    // Each thread keeps its buffers, since a row's own would take longer to make than to fill.
    [ThreadStatic]
    private static Buffers? _buffers;

    private readonly KeyTable _table;
    private readonly int _endOfNumbers;

    /// <param name="terms">Different terms of one input and one splitter, each with a number. There is at least one.</param>
    public WordIndex(IReadOnlyList<(WordTerm Term, int Number)> terms)
    {
        Input = terms[0].Term.Input;
        Splitter = terms[0].Term.Splitter;
        _table = new KeyTable(terms.Count);
        foreach ((WordTerm term, int number) in terms)
        {
            _table.Add(WordSplitter.KeyOf(term.Kind, term.Text), number);
            _endOfNumbers = Math.Max(_endOfNumbers, number + 1);
        }
    }

    public TermInput Input { get; }

    public WordSplitter Splitter { get; }

    /// <summary>An index for each input that has words among some terms. A term's number is its place.</summary>
    public static WordIndex[] AllOf(IEnumerable<Term> terms) =>
        [.. WordsByInput(terms).Select(ofInput => new WordIndex([.. ofInput]))];

    /// <summary>The words among some terms, each with its place among them all.</summary>
    public static IEnumerable<IGrouping<TermInput, (WordTerm Term, int Place)>> WordsByInput(IEnumerable<Term> terms) =>
        terms.Select((term, place) => (Term: (term as WordTerm)!, Place: place))
            .Where(each => each.Term is not null)
            .GroupBy(each => each.Term.Input);

    public int? NumberOf(Occurrence occurrence) => _table.NumberOf(occurrence.Key) is >= 0 and int number ? number : null;

    /// <summary>The terms of a text by their rising numbers. The thread's next call writes over them.</summary>
    [MethodImpl(Jit.Hot)]
    public ReadOnlySpan<WordCount> Count(ReadOnlySpan<char> text)
    {
        Buffers buffers = _buffers ??= new Buffers();
        Span<char> lower = buffers.Text.AsSpan(0, Letters.Cut(text).Length);
        Letters.Lower(Letters.Cut(text), lower);
        buffers.Keys.Clear();
        Splitter.Scan(lower, new KeySink(buffers.Keys));

        // The keys are looked up in a loop of their own, so that the processor can wait for several at once.
        NumberCounter counter = buffers.CounterBelow(_endOfNumbers);
        foreach (ulong key in CollectionsMarshal.AsSpan(buffers.Keys))
        {
            if (_table.NumberOf(key) is >= 0 and int number)
            {
                counter.Add(number);
            }
        }

        return counter.Take();
    }

    private readonly struct KeySink(List<ulong> keys) : IOccurrenceSink
    {
        [MethodImpl(Jit.Inline)]
        public void Add(Occurrence occurrence) => keys.Add(occurrence.Key);
    }

    private sealed class Buffers
    {
        private NumberCounter _counter = new(0);

        public char[] Text { get; } = new char[Letters.MostOfText];

        public List<ulong> Keys { get; } = [];

        public NumberCounter CounterBelow(int end) => _counter.End >= end ? _counter : _counter = new NumberCounter(end);
    }
}
