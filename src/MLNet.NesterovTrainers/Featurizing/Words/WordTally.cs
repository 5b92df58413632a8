using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MLNet.NesterovTrainers.Platform;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>What is known of one term of a text.</summary>
internal struct TermCount
{
    /// <summary>The weight of the rows that have it.</summary>
    public double Weight;

    /// <summary>The weighted sum of its squared values, before any scale.</summary>
    public double Squares;

    /// <summary>Null while it has only one unweighted row. Most terms never get another, and need no string.</summary>
    public string? Text;

    public WordKind Kind;

    /// <summary>The last row that had it, from 1, and how often that row has had it so far.</summary>
    public long Row;

    /// <inheritdoc cref="Row"/>
    public int CountInRow;
}

/// <summary>Counts one share of a text's terms, in bounded memory. One thread uses it at a time.</summary>
/// <param name="capacity">When it holds so many terms, it forgets the rarer half.</param>
/// <param name="isWeighted">Whether rows have weights. Then even one of weight 1 may stand for several.</param>
internal sealed class WordTally(int capacity, bool isWeighted)
{
    private readonly Dictionary<ulong, TermCount> _counts = [];

    /// <summary>The terms that have a text, which are those that may be repeated.</summary>
    [MethodImpl(Jit.Hot)]
    public List<TermCount> Spelt()
    {
        List<TermCount> terms = [];
        foreach (TermCount term in _counts.Values)
        {
            if (term.Text is not null)
            {
                terms.Add(term);
            }
        }

        return terms;
    }

    /// <param name="occurrence">A term in a row.</param>
    /// <param name="row">The row. Its terms must come without those of another row between them.</param>
    /// <param name="text">The row's text.</param>
    [MethodImpl(Jit.Inline)]
    public void Add(in Occurrence occurrence, in TextRow row, ReadOnlySpan<char> text)
    {
        ref TermCount term = ref CollectionsMarshal.GetValueRefOrAddDefault(_counts, occurrence.Key, out bool isKnown);
        if (term.Row == row.Number)
        {
            double before = WordTerm.ValueOf(term.CountInRow++, divisor: 1);
            double now = WordTerm.ValueOf(term.CountInRow, divisor: 1);
            term.Squares += row.WeightOfSquare * ((now * now) - (before * before));
            return;
        }

        term.Row = row.Number;
        term.CountInRow = 1;
        term.Weight += row.Weight;
        term.Squares += row.WeightOfSquare;
        if (term.Text is null && (isKnown || isWeighted))
        {
            term.Kind = occurrence.Kind;
            term.Text = occurrence.Spell(text);
        }
    }

    /// <summary>To be called between rows.</summary>
    public void MakeRoom()
    {
        if (_counts.Count < capacity)
        {
            return;
        }

        double[] weights = [.. _counts.Values.Select(term => term.Weight)];
        Array.Sort(weights);
        double median = weights[weights.Length / 2];
        foreach ((ulong key, TermCount term) in _counts)
        {
            if (term.Weight <= median)
            {
                _counts.Remove(key);
            }
        }
    }
}
