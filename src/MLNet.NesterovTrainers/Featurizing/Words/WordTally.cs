using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>What counting has found out about one term of a text.</summary>
/// <param name="Key">Its <see cref="Occurrence.Key"/>.</param>
/// <param name="Kind">Its kind.</param>
/// <param name="Text">Its characters.</param>
/// <param name="Weight">The weight of the rows that have it.</param>
/// <param name="Squares">The weighted sum of its squared values, before any scale.</param>
internal readonly record struct TermCount(ulong Key, WordKind Kind, string Text, double Weight, double Squares);

/// <summary>Counts one share of a text's terms, in bounded memory. One thread uses it at a time.</summary>
/// <remarks>
/// The counts are a hash table in unmanaged memory. A Dictionary of them made the garbage collector take longer than
/// the counting.
/// </remarks>
/// <param name="capacity">When it holds so many terms, it forgets the rarer half.</param>
/// <param name="isWeighted">Whether rows have weights. Then even one of weight 1 may stand for several.</param>
/// <param name="arena">The owner of the table.</param>
internal sealed class WordTally(int capacity, bool isWeighted, Arena arena)
{
    // The places are a power of two, and at most this share of them is taken.
    private const int FirstPlaces = 1024;
    private const double MostLoad = 0.6;

    // The terms that may be repeated. Most terms never get a second row, and need no string.
    private readonly List<(ulong Key, WordKind Kind, string Text)> _spelt = [];
    private Buffer<Entry> _places = arena.Zeros<Entry>(FirstPlaces);
    private int _mostEntries = (int)(MostLoad * FirstPlaces);
    private int _entries;

    /// <summary>The number of terms that may be repeated.</summary>
    public int SpeltCount => _spelt.Count;

    /// <summary>Whether it has had to make room, so that the counts of rare terms are too low.</summary>
    public bool HasForgotten { get; private set; }

    /// <summary>Writes out those terms.</summary>
    [MethodImpl(Jit.Hot)]
    public void CopySpeltTo(Span<TermCount> terms)
    {
        for (int k = 0; k < _spelt.Count; k++)
        {
            (ulong key, WordKind kind, string text) = _spelt[k];
            ref Entry entry = ref PlaceOf(key);
            terms[k] = new TermCount(key, kind, text, entry.Weight, entry.Squares);
        }
    }

    [MethodImpl(Jit.Inline)]
    public void Prefetch(ulong key) => Cache.Prefetch(ref _places[FirstPlaceOf(key)]);

    /// <param name="occurrence">A term in a row.</param>
    /// <param name="row">The row. Its terms must come without those of another row between them.</param>
    /// <param name="batch">The texts of the rows.</param>
    [MethodImpl(Jit.Inline)]
    public void Add(in Occurrence occurrence, in TextRow row, ReadOnlySpan<char> batch)
    {
        if (_entries == _mostEntries)
        {
            Rebuild(2 * _places.Length, forgottenWeight: 0);
        }

        ref Entry entry = ref PlaceOf(occurrence.Key);
        if (entry.Row == row.Number)
        {
            double before = WordTerm.ValueOf(entry.CountInRow++, divisor: 1);
            double now = WordTerm.ValueOf(entry.CountInRow, divisor: 1);
            entry.Squares += row.WeightOfSquare * ((now * now) - (before * before));
            return;
        }

        // A term is spelt at its first weighted row, or at its second without weights.
        if (entry.Weight == (isWeighted ? 0 : 1))
        {
            _spelt.Add((occurrence.Key, occurrence.Kind, occurrence.Spell(batch.Slice(row.Start, row.Length))));
        }

        _entries += entry.IsFree ? 1 : 0;
        entry.Key = occurrence.Key;
        entry.Row = row.Number;
        entry.CountInRow = 1;
        entry.Weight += row.Weight;
        entry.Squares += row.WeightOfSquare;
    }

    /// <summary>To be called between rows.</summary>
    public void MakeRoom()
    {
        if (_entries < capacity)
        {
            return;
        }

        List<double> weights = new(_entries);
        foreach (Entry entry in _places.Span)
        {
            if (!entry.IsFree)
            {
                weights.Add(entry.Weight);
            }
        }

        HasForgotten = true;
        weights.Sort();
        Rebuild(_places.Length, forgottenWeight: weights[weights.Count / 2]);
        _spelt.RemoveAll(term => PlaceOf(term.Key).IsFree);
    }

    /// <summary>Moves the terms that have more than some weight into a new table.</summary>
    [MethodImpl(Jit.Kernel)]
    private void Rebuild(int places, double forgottenWeight)
    {
        Buffer<Entry> old = _places;
        _places = arena.Zeros<Entry>(places);
        _mostEntries = (int)(MostLoad * places);
        _entries = 0;
        foreach (ref Entry entry in old.Span)
        {
            if (entry.Weight > forgottenWeight)
            {
                PlaceOf(entry.Key) = entry;
                _entries++;
            }
        }

        arena.Free(old);
    }

    // The low bits of a key chose this share, so the high ones choose the place.
    [MethodImpl(Jit.Inline)]
    private int FirstPlaceOf(ulong key) => (int)(key >> 32) & (_places.Length - 1);

    /// <summary>The place that has the key, or else the free one that it would get.</summary>
    [MethodImpl(Jit.Inline)]
    private ref Entry PlaceOf(ulong key)
    {
        Buffer<Entry> places = _places;
        int place = FirstPlaceOf(key);
        while (places[place].Key != key && !places[place].IsFree)
        {
            place = (place + 1) & (places.Length - 1);
        }

        return ref places[place];
    }

    private struct Entry
    {
        public ulong Key;
        public double Weight;
        public double Squares;

        /// <summary>The last row that had the term, and how often that row has had it so far.</summary>
        public uint Row;

        /// <inheritdoc cref="Row"/>
        public int CountInRow;

        public readonly bool IsFree => CountInRow == 0;
    }
}
