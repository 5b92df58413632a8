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
        }

        return words.Count == 0 ? others : [.. others.Select(term => term with { Scale = ScaleBesideText }), .. words];
    }

    /// <summary>The terms by their kinds and texts, which is the order of their slots. There may be none.</summary>
    /// <param name="input">The input.</param>
    /// <param name="words">Its summary.</param>
    /// <param name="rows">The table's rows.</param>
    /// <param name="rowsPerWeight">The rows that a weight of 1 stands for.</param>
    /// <param name="most">The most terms to keep.</param>
    public static WordTerm[] Choose(TermInput input, WordSummary words, double rows, double rowsPerWeight, int most = Most)
    {
        (IEnumerable<TermCount> counts, WordSplitter splitter) = words.Finish();
        double RowsOf(TermCount term) => WeightedRows.Of(term.Weight, rowsPerWeight);

        // A term that every row has tells nothing, and would get a scale of zero.
        List<TermCount> kept = [.. counts.Where(term => RowsOf(term) >= WeightedRows.Repeated && RowsOf(term) < rows && IsTerm(term))];
        if (kept.Count > most)
        {
            kept = [.. kept.OrderByDescending(term => term.Weight).ThenBy(term => term.Text, StringComparer.Ordinal).Take(most)];
        }

        // A rare term counts for more. One constant then gives the rows a root mean square length of 1.
        double[] rarities = new double[kept.Count];
        double squares = 0;
        for (int k = 0; k < rarities.Length; k++)
        {
            rarities[k] = Math.Log(rows / RowsOf(kept[k]));
            squares += kept[k].Squares * rarities[k] * rarities[k];
        }

        double length = Math.Sqrt(squares * rowsPerWeight / rows);

        // Reasons are measured from the empty text.
        input = input.With(Cell.Missing);
        WordTerm TermOf(TermCount term, double rarity) =>
            new(input, term.Kind, term.Text!, splitter) { Scale = (float)(rarity / length) };

        return WordFeatures.InOrder(kept.Zip(rarities, TermOf));
    }

    /// <summary>A separator that cannot be seen is no symbol, and a saved model cannot hold half of an emoji.</summary>
    private static bool IsTerm(TermCount term) =>
        term.Kind != WordKind.Symbol || term.Text!.Length == 2 || (Letters.IsSymbol(term.Text[0]) && !char.IsSurrogate(term.Text[0]));
}
