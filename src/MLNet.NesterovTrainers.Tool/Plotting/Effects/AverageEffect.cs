namespace MLNet.NesterovTrainers.Tool;

/// <summary>
/// How the model's average answer would change if every row had one value in a column, and kept all its other values.
/// This is the column's whole effect: its own terms, and its pairs with whatever each row has in the other column.
/// The literature calls it partial dependence.
/// </summary>
internal sealed class AverageEffect
{
    private readonly EffectUnit _unit;
    private readonly List<ChangedTerm> _terms = [];
    private readonly double _average;

    // Each row's score without the terms that change.
    private readonly double[] _rest;

    /// <param name="sample">The rows to average over. There must be one.</param>
    /// <param name="scoreIndex">The class whose score is watched; 0 for two classes.</param>
    /// <param name="changed">The factors that get a new value: usually all those of one input.</param>
    public AverageEffect(ScoredSample sample, int scoreIndex, IEnumerable<ScorecardFactor> changed)
    {
        _unit = sample.Unit;
        double[] scores = Array.ConvertAll(sample.Results, result => result.Scores[scoreIndex]);
        _average = scores.Average(_unit.Of);
        _rest = [.. scores];

        HashSet<ScorecardFactor> factors = [.. changed];
        IEnumerable<int> inputs = factors.Select(factor => factor.InputIndex).Distinct().Order();
        foreach (ScorecardTerm term in inputs.SelectMany(sample.TermsOf).Distinct())
        {
            if (term.Weights[scoreIndex] != 0 && term.Factors.Any(factors.Contains))
            {
                TakeOut(sample, term, term.Weights[scoreIndex], factors);
            }
        }

        double[] parts = [.. scores.Zip(_rest, (score, rest) => score - rest)];
        double meanPart = parts.Average();
        Size = parts.Average(part => Math.Abs(part - meanPart));
    }

    /// <summary>How far the changing terms move the rows' scores: their mean distance from their own mean.</summary>
    public double Size { get; }

    /// <summary>The change, in the sample's unit, if the factors all read this value.</summary>
    public double At(object value) => At(_ => value);

    /// <summary>The same for factors of several inputs.</summary>
    /// <param name="valueOfInput">Gives the value for a place in the card's inputs.</param>
    public double At(Func<int, object> valueOfInput)
    {
        double[] scores = [.. _rest];
        double addedToAll = 0;
        foreach (ChangedTerm term in _terms)
        {
            double added = term.Weight;
            foreach (ScorecardFactor factor in term.Changed)
            {
                added *= factor.ValueAt(valueOfInput(factor.InputIndex));
            }

            if (term.Kept is null)
            {
                addedToAll += added;
                continue;
            }

            for (int row = 0; row < scores.Length; row++)
            {
                scores[row] += added * term.Kept[row];
            }
        }

        return scores.Average(score => _unit.Of(score + addedToAll)) - _average;
    }

    /// <summary>Takes a term out of the rows' scores, and remembers how to put it back with new values.</summary>
    private void TakeOut(ScoredSample sample, ScorecardTerm term, double weight, HashSet<ScorecardFactor> changed)
    {
        double[] first = sample.ValuesOf(term.Factors[0]);
        double[]? second = term.Factors.Count > 1 ? sample.ValuesOf(term.Factors[1]) : null;
        for (int row = 0; row < _rest.Length; row++)
        {
            _rest[row] -= weight * first[row] * (second?[row] ?? 1);
        }

        ScorecardFactor? unchanged = term.Factors.SingleOrDefault(factor => !changed.Contains(factor));
        double[]? kept = unchanged is null ? null : sample.ValuesOf(unchanged);
        _terms.Add(new ChangedTerm(weight, [.. term.Factors.Where(changed.Contains)], kept));
    }

    /// <param name="Weight">The term's weight in the watched score.</param>
    /// <param name="Changed">Its factors that get a new value.</param>
    /// <param name="Kept">For a pair with a factor that does not, that factor's value in each row.</param>
    private sealed record ChangedTerm(double Weight, ScorecardFactor[] Changed, double[]? Kept);
}
