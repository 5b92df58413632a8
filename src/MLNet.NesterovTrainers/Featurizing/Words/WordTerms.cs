using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;
using MLNet.NesterovTrainers.Tables;
using MLNet.NesterovTrainers.Training;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>Chooses the terms of a free text from its counts, and their scales.</summary>
internal static class WordTerms
{
    /// <summary>The most terms of one text.</summary>
    public const int Most = 500_000;

    /// <summary>Counting has room for this many, since most of them turn out to occur only once.</summary>
    public const int MostCounted = 4 * Most;

    /// <summary>The scale of a table's other terms beside a text, whose terms have a length of about 1 in all.</summary>
    private const float ScaleBesideText = 0.3f;

    /// <summary>A table's other terms, and then those of its free texts.</summary>
    public static List<Term> AddTo(List<Term> others, TermInput[] texts, TableSummary summary, TrainingLog log)
    {
        List<Term> words = [];
        foreach ((TermInput text, WordSummary counts) in texts.Zip(summary.Words))
        {
            WordTerm[] ofText = Choose(text, counts, summary.Rows, summary.RowsPerWeight);
            words.AddRange(ofText);
            if (ofText.Length == 0)
            {
                // Every column gets a feature, so that a table always has one.
                others.Add(new CategoryTerm(text.With(Cell.Missing), ""));
                others.Add(new OtherTerm(others[^1].Factors[0].Input, new HashSet<Cell> { Cell.Missing }));
                log.Warning($"No word of column '{text.Name}' tells its rows apart, so only whether it is empty counts.");
            }
            else if (ofText.Length == Most)
            {
                log.Warning($"Column '{text.Name}' has more than {Most} terms, so it keeps only the commonest.");
            }

            if (counts.HasForgotten)
            {
                const string Effect = "Which rare ones it keeps depends on the order of the rows, so shuffle sorted rows.";
                log.Warning($"Column '{text.Name}' has too many different terms to count them all. {Effect}");
            }
        }

        return words.Count == 0 ? others : [.. others.Select(term => term with { Scale = ScaleBesideText }), .. words];
    }

    /// <summary>The terms in the order of their slots. There may be none.</summary>
    /// <param name="input">The input.</param>
    /// <param name="words">Its summary.</param>
    /// <param name="rows">The table's rows.</param>
    /// <param name="rowsPerWeight">The rows that a weight of 1 stands for.</param>
    /// <param name="most">The most terms to keep.</param>
    [MethodImpl(Jit.Hot)]
    public static WordTerm[] Choose(TermInput input, WordSummary words, double rows, double rowsPerWeight, int most = Most)
    {
        (TermCount[] counts, WordSplitter splitter) = words.Finish();
        double RowsOf(int place) => WeightedRows.Of(counts[place].Weight, rowsPerWeight);

        // A term that every row has tells nothing, and would get a scale of zero.
        bool IsUseful(int place) =>
            RowsOf(place) >= WeightedRows.Repeated && RowsOf(place) < rows && IsTerm(counts[place]);

        int[] kept = [.. Enumerable.Range(0, counts.Length).Where(IsUseful)];
        if (kept.Length > most)
        {
            var commonestFirst = kept.OrderByDescending(RowsOf)
                .ThenBy(place => counts[place].Text, StringComparer.Ordinal);
            kept = [.. commonestFirst.Take(most)];
        }

        Array.Sort(Array.ConvertAll(kept, place => RankOf(counts[place], RowsOf(place))), kept);

        // A rare term counts for more. One constant then gives the rows a root mean square length of 1.
        double[] rarities = new double[kept.Length];
        double squares = 0;
        for (int k = 0; k < kept.Length; k++)
        {
            rarities[k] = Math.Log(rows / RowsOf(kept[k]));
            squares += counts[kept[k]].Squares * rarities[k] * rarities[k];
        }

        double length = Math.Sqrt(squares * rowsPerWeight / rows);

        // Reasons are measured from the empty text.
        input = input.With(Cell.Missing);
        var terms = new WordTerm[kept.Length];
        for (int k = 0; k < kept.Length; k++)
        {
            TermCount count = counts[kept[k]];
            terms[k] = new WordTerm(input, count.Kind, count.Text, splitter) { Scale = (float)(rarities[k] / length) };
        }

        return terms;
    }

    /// <summary>
    /// A number that sorts terms by kind, then from common to rare, and then by hash. Common terms that lie together
    /// stay in the processor's cache, for a trainer too. The order of the rows plays no part.
    /// </summary>
    private static ulong RankOf(in TermCount term, double rows)
    {
        ulong rarity = ushort.MaxValue - (ulong)Math.Min(rows, ushort.MaxValue);
        return ((ulong)term.Kind << 62) | (rarity << 46) | (term.Key >> 18);
    }

    /// <summary>A separator that cannot be seen is no symbol, and a saved model cannot hold half of an emoji.</summary>
    private static bool IsTerm(in TermCount term) =>
        term.Kind != WordKind.Symbol
        || term.Text.Length == 2
        || (Letters.IsSymbol(term.Text[0]) && !char.IsSurrogate(term.Text[0]));
}
