namespace MLNet.NesterovTrainers.Tool;

/// <summary>Two inputs of a card that have terms together.</summary>
/// <param name="First">A place in the card's inputs.</param>
/// <param name="Second">A later place.</param>
/// <param name="ScoreIndex">The class whose score the pair moves most; 0 for two classes.</param>
/// <param name="Terms">The terms that read both.</param>
internal sealed record ColumnPair(int First, int Second, int ScoreIndex, ScorecardTerm[] Terms)
{
    /// <summary>The card's pairs, the strongest first. A free text has no values to plot, so it is in none.</summary>
    public static ColumnPair[] AllOf(ScoredSample sample)
    {
        static (int First, int Second) InputsOf(ScorecardTerm term) =>
            (term.Factors.Min(factor => factor.InputIndex), term.Factors.Max(factor => factor.InputIndex));

        bool IsText(int input) => sample.ColumnOf(input).Kind == ColumnKind.Text;

        List<(ColumnPair Pair, double Size)> pairs = [];
        foreach (IGrouping<(int First, int Second), ScorecardTerm> terms in sample.Card.Terms.GroupBy(InputsOf))
        {
            (int first, int second) = terms.Key;
            if (sample.Count > 0 && first != second && !IsText(first) && !IsText(second))
            {
                double[] sizes = [.. sample.Card.Biases.Select((_, score) => SizeOf(terms, score, sample))];
                pairs.Add((new ColumnPair(first, second, Array.IndexOf(sizes, sizes.Max()), [.. terms]), sizes.Max()));
            }
        }

        return [.. pairs.OrderByDescending(each => each.Size).Select(each => each.Pair)];
    }

    /// <summary>
    /// The mean size of what the terms add beyond what each column does alone. Taking each factor's mean off it
    /// leaves only that part.
    /// </summary>
    private static double SizeOf(IEnumerable<ScorecardTerm> terms, int score, ScoredSample sample)
    {
        double[] added = new double[sample.Count];
        foreach (ScorecardTerm term in terms.Where(term => term.Weights[score] != 0))
        {
            double weight = term.Weights[score];
            double[] first = sample.ValuesOf(term.Factors[0]);
            double[] second = sample.ValuesOf(term.Factors[1]);
            double firstMean = first.Average();
            double secondMean = second.Average();
            for (int row = 0; row < added.Length; row++)
            {
                added[row] += weight * (first[row] - firstMean) * (second[row] - secondMean);
            }
        }

        return added.Average(Math.Abs);
    }
}
