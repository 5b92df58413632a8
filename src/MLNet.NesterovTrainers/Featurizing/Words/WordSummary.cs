using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MLNet.NesterovTrainers.Platform;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>A row whose text waits to be counted.</summary>
/// <param name="Number">Its number, which is never 0. Numbers only come round again after 2³² rows.</param>
/// <param name="Start">Where its text starts in the batch.</param>
/// <param name="Length">The length of its text.</param>
/// <param name="Weight">Its weight.</param>
/// <param name="WeightOfSquare">That, times the square of the value of a term that it has once.</param>
internal readonly record struct TextRow(uint Number, int Start, int Length, float Weight, double WeightOfSquare);

/// <summary>Counts the terms of a column of free text, in bounded memory.</summary>
/// <remarks>
/// Texts are gathered into batches. Each thread splits all rows of a batch, and counts its own shares of the terms,
/// which go by their hashes. A share sees its terms in the order of the rows, so no count depends on the threads.
/// </remarks>
internal sealed class WordSummary
{
    private const int Shares = 8;
    private const int CharactersInBatch = 1 << 16;

    private static readonly WordSplitter AtEverySeparator = WordSplitter.For(_ => true);

    private readonly Workers _workers;
    private readonly WordTally[] _tallies;
    private readonly bool[] _occurs = new bool[char.MaxValue + 1];
    private readonly char[] _batch = new char[CharactersInBatch + Letters.MostOfText];
    private readonly List<TextRow> _rows = [];
    private int _filled;
    private uint _rowNumber;

    /// <param name="workers">The threads.</param>
    /// <param name="arena">The owner of the counts.</param>
    /// <param name="capacity">The most terms that are counted at one time.</param>
    /// <param name="isWeighted">Whether the rows have weights.</param>
    public WordSummary(Workers workers, Arena arena, int capacity, bool isWeighted = false)
    {
        _workers = workers;
        _tallies = [.. Enumerable.Range(0, Shares).Select(_ => new WordTally(capacity / Shares, isWeighted, arena))];
    }

    [MethodImpl(Jit.Hot)]
    public void Add(ReadOnlySpan<char> text, float weight)
    {
        text = Letters.Cut(text);
        Span<char> lower = _batch.AsSpan(_filled, text.Length);
        Letters.Lower(text, lower);
        foreach (char character in lower)
        {
            _occurs[character] = true;
        }

        double once = WordTerm.ValueOf(count: 1, WordTerm.DivisorOf(text));
        _rowNumber = (_rowNumber % uint.MaxValue) + 1;
        _rows.Add(new TextRow(_rowNumber, _filled, text.Length, weight, weight * once * once));
        _filled += text.Length;
        if (_filled + _rows.Count >= CharactersInBatch)
        {
            CountBatch();
        }
    }

    /// <summary>The terms that may be repeated, and a splitter that finds them in these rows as they were counted.</summary>
    public (TermCount[] Counts, WordSplitter Splitter) Finish()
    {
        CountBatch();
        var counts = new TermCount[_tallies.Sum(tally => tally.SpeltCount)];
        int StartOf(int share) => _tallies[..share].Sum(tally => tally.SpeltCount);

        _workers.Run(Shares, share => _tallies[share].CopySpeltTo(counts.AsSpan(StartOf(share))));
        return (counts, WordSplitter.For(character => _occurs[character]));
    }

    private void CountBatch()
    {
        int threads = Math.Min(_workers.Threads, Shares);
        _workers.Run(threads, thread => Count(Workers.Part(thread, threads, Shares)));
        _rows.Clear();
        _filled = 0;
    }

    [MethodImpl(Jit.Kernel)]
    private void Count((int Start, int End) shares)
    {
        // The thread makes this itself, so that it shares no cache line with that of another.
        var own = new OwnOccurrences(shares);
        WordTally[] tallies = _tallies;
        foreach (ref readonly TextRow row in CollectionsMarshal.AsSpan(_rows))
        {
            ReadOnlySpan<char> text = _batch.AsSpan(row.Start, row.Length);
            ReadOnlySpan<Occurrence> found = own.In(text);

            // A table is far larger than the cache, so the processor is asked for all of a row's places at once.
            foreach (ref readonly Occurrence each in found)
            {
                tallies[each.Key % Shares].Prefetch(each.Key);
            }

            foreach (ref readonly Occurrence each in found)
            {
                tallies[each.Key % Shares].Add(each, row, text);
            }
        }

        Array.ForEach(tallies[shares.Start..shares.End], tally => tally.MakeRoom());
    }

    /// <summary>Finds the occurrences of one thread's range of shares.</summary>
    private sealed class OwnOccurrences((int Start, int End) range)
    {
        // A bit for each share of the range.
        private readonly int _isOwn = (1 << range.End) - (1 << range.Start);
        private Occurrence[] _found = new Occurrence[1024];
        private int _count;

        /// <summary>The next call writes over them.</summary>
        public ReadOnlySpan<Occurrence> In(ReadOnlySpan<char> text)
        {
            _count = 0;
            AtEverySeparator.Scan(text, new Sink(this));
            return _found.AsSpan(0, _count);
        }

        private readonly struct Sink(OwnOccurrences own) : IOccurrenceSink
        {
            [MethodImpl(Jit.Inline)]
            public void Add(Occurrence occurrence)
            {
                if (own._count == own._found.Length)
                {
                    Array.Resize(ref own._found, 2 * own._count);
                }

                // Another thread's occurrence is written too, and then written over: there is no branch to mispredict.
                own._found[own._count] = occurrence;
                own._count += (own._isOwn >> (int)(occurrence.Key % Shares)) & 1;
            }
        }
    }
}
