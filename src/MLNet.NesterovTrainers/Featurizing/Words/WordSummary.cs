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
/// Texts are gathered into batches. The threads first split a batch's rows, and then each takes a share of the terms,
/// by their hashes. A share sees its terms in the order of the rows, so no count depends on the threads.
/// </remarks>
internal sealed class WordSummary
{
    private const int Shares = 8;
    private const int Parts = 4;
    private const int CharactersInBatch = 1 << 15;

    // A tally is far larger than the cache, so a term's place in it is fetched this many occurrences ahead.
    private const int PrefetchAhead = 12;

    private static readonly WordSplitter AtEverySeparator = WordSplitter.For(_ => true);

    private readonly Workers _workers;
    private readonly WordTally[] _tallies;
    private readonly bool[] _occurs = new bool[char.MaxValue + 1];
    private readonly char[] _batch = new char[CharactersInBatch + Letters.MostOfText];
    private readonly List<TextRow> _rows = [];

    // For each part of a batch's rows and each share, the occurrences with the places of their rows.
    private readonly List<(Occurrence Occurrence, int Row)>[][] _found;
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
        _found = [.. Enumerable.Range(0, Parts).Select(_ => Array.ConvertAll(_tallies, _ => new List<(Occurrence, int)>()))];
    }

    /// <inheritdoc cref="WordTally.HasForgotten"/>
    public bool HasForgotten => Array.Exists(_tallies, tally => tally.HasForgotten);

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
        _workers.Run(Parts, Split);
        _workers.Run(Shares, Count);
        _rows.Clear();
        _filled = 0;
    }

    [MethodImpl(Jit.Kernel)]
    private void Split(int part)
    {
        List<(Occurrence, int)>[] byShare = _found[part];
        Array.ForEach(byShare, list => list.Clear());
        (int first, int end) = Workers.Part(part, Parts, _rows.Count);
        for (int row = first; row < end; row++)
        {
            AtEverySeparator.Scan(_batch.AsSpan(_rows[row].Start, _rows[row].Length), new ShareSink(byShare, row));
        }
    }

    [MethodImpl(Jit.Kernel)]
    private void Count(int share)
    {
        ReadOnlySpan<TextRow> rows = CollectionsMarshal.AsSpan(_rows);
        WordTally tally = _tallies[share];
        foreach (List<(Occurrence, int)>[] part in _found)
        {
            ReadOnlySpan<(Occurrence Occurrence, int Row)> found = CollectionsMarshal.AsSpan(part[share]);
            for (int k = 0; k < found.Length; k++)
            {
                tally.Prefetch(found[Math.Min(k + PrefetchAhead, found.Length - 1)].Occurrence.Key);
                tally.Add(found[k].Occurrence, rows[found[k].Row], _batch);
            }
        }

        tally.MakeRoom();
    }

    private readonly struct ShareSink(List<(Occurrence, int)>[] byShare, int row) : IOccurrenceSink
    {
        [MethodImpl(Jit.Inline)]
        public void Add(Occurrence occurrence) => byShare[occurrence.Key % Shares].Add((occurrence, row));
    }
}
