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

    /// <param name="terms">Different terms of any inputs. A term's number is its place here.</param>
    /// <param name="input">The input whose words to index. It has at least one, and they share a splitter.</param>
    [MethodImpl(Jit.Hot)]
    private WordIndex(Term[] terms, TermInput input)
    {
        bool IsOwn(Term term) => term is WordTerm word && word.Input == input;

        Input = input;
        _endOfNumbers = Array.FindLastIndex(terms, IsOwn) + 1;
        Splitter = ((WordTerm)terms[_endOfNumbers - 1]).Splitter;
        _table = new KeyTable(terms.Count(IsOwn));
        for (int number = 0; number < _endOfNumbers; number++)
        {
            if (IsOwn(terms[number]))
            {
                var word = (WordTerm)terms[number];
                _table.Add(WordSplitter.KeyOf(word.Kind, word.Text), number);
            }
        }
    }

    public TermInput Input { get; }

    public WordSplitter Splitter { get; }

    /// <summary>An index for each input that has words among some terms. A term's number is its place.</summary>
    public static WordIndex[] AllOf(Term[] terms) =>
        Array.ConvertAll(Term.InputsOf(terms.OfType<WordTerm>()), input => new WordIndex(terms, input));

    public int? NumberOf(Occurrence occurrence) => _table.NumberOf(occurrence.Key) is >= 0 and int number ? number : null;

    /// <summary>The terms of a text by their rising numbers. The thread's next call writes over them.</summary>
    [MethodImpl(Jit.Hot)]
    public ReadOnlySpan<WordCount> Count(ReadOnlySpan<char> text)
    {
        Buffers buffers = _buffers ??= new Buffers();
        Span<char> lower = buffers.Text.AsSpan(0, Letters.Cut(text).Length);
        Letters.Lower(Letters.Cut(text), lower);
        buffers.Keys.Clear();
        Splitter.Scan(lower, new KeySink(buffers.Keys, _table));

        // Each number replaces a key, and that of an unknown term is written over: there is no branch to mispredict.
        Span<ulong> keys = CollectionsMarshal.AsSpan(buffers.Keys);
        int known = 0;
        foreach (ulong key in keys)
        {
            int number = _table.NumberOf(key);
            keys[known] = (uint)number;
            known += ~number >>> 31;
        }

        NumberCounter counter = buffers.CounterBelow(_endOfNumbers);
        foreach (ulong number in keys[..known])
        {
            counter.Add((int)number);
        }

        return counter.Take();
    }

    private readonly struct KeySink(List<ulong> keys, KeyTable table) : IOccurrenceSink
    {
        [MethodImpl(Jit.Inline)]
        public void Add(Occurrence occurrence)
        {
            // The table is far larger than the cache. This way its place has arrived when the key is looked up.
            table.Prefetch(occurrence.Key);
            keys.Add(occurrence.Key);
        }
    }

    private sealed class Buffers
    {
        private NumberCounter _counter = new(0);

        public char[] Text { get; } = new char[Letters.MostOfText];

        public List<ulong> Keys { get; } = [];

        public NumberCounter CounterBelow(int end) => _counter.End >= end ? _counter : _counter = new NumberCounter(end);
    }
}
