using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>A card's sum, in terms that a stock chain can compute.</summary>
/// <remarks>
/// The terms of a single table come through as they are. But a card may also have sets of categories that overlap, and
/// opposites that stand alone. Those are rewritten as a constant plus the indicators of single values.
/// </remarks>
internal sealed class CompactTerms
{
    // For each input of categories, what its terms of one factor add where it has a category that none of them names.
    private readonly Dictionary<TermInput, double[]> _elsewhere = [];

    public CompactTerms(Scorecard card)
    {
        Biases = [.. card.Biases];
        foreach (ScorecardTerm term in card.Terms)
        {
            if (term.Second is { } second)
            {
                AddPair(term.First.Term, second.Term, term.WeightOfScores);
            }
            else
            {
                AddSingle(term.First.Term, term.WeightOfScores);
            }
        }

        AddOthers();
        foreach (Term term in Weights.Where(each => IsZero(each.Value)).Select(each => each.Key).ToArray())
        {
            Weights.Remove(term);
        }
    }

    /// <summary>Each term's weight in each score.</summary>
    public Dictionary<Term, double[]> Weights { get; } = [];

    public double[] Biases { get; }

    private static bool IsZero(double[] weights) => Array.TrueForAll(weights, weight => (float)weight == 0);

    private static void AddTo(double[] sums, double share, double[] weights)
    {
        for (int k = 0; k < sums.Length; k++)
        {
            sums[k] += share * weights[k];
        }
    }

    /// <summary>Whether a chain cannot compute a factor as it is.</summary>
    private static bool NeedsSplit(SimpleTerm factor) => factor.Shape.Kind switch
    {
        ScorecardFactorKind.Ramp or ScorecardFactorKind.Line => false,
        _ => factor is OtherTerm || factor.UnusualMissing is not null,
    };

    /// <summary>A factor that singles out some values, as a constant (null) and a share of each value's indicator.</summary>
    private static IEnumerable<(double Share, SimpleTerm? Term)> Split(SimpleTerm factor)
    {
        FactorShape shape = factor.Shape;
        double elsewhere = factor.IsOpposite != shape.IsComplement ? 1 : 0;

        // A calendar term names no values, and is its own indicator.
        IEnumerable<(double, SimpleTerm?)> present = factor is CalendarTerm
            ? [(1 - (2 * elsewhere), factor.Plain() with { UnusualMissing = null })]
            : shape.Values.Select(value => (1 - (2 * elsewhere), (SimpleTerm?)TermKinds.Indicator(factor.Input, value)));
        (double Share, SimpleTerm?)[] parts =
        [
            (elsewhere, null),
            .. present,
            (factor.ValueAt(Cell.Missing) - elsewhere, TermKinds.Indicator(factor.Input, Cell.Missing)),
        ];
        return parts.Where(part => part.Share != 0);
    }

    private void AddPair(SimpleTerm first, SimpleTerm second, double[] weights)
    {
        static IEnumerable<(double Share, SimpleTerm? Term)> PartsOf(SimpleTerm factor) =>
            NeedsSplit(factor) ? Split(factor) : [(1, factor)];

        foreach ((double firstShare, SimpleTerm? one) in PartsOf(first))
        {
            foreach ((double secondShare, SimpleTerm? other) in PartsOf(second))
            {
                double[] shares = Array.ConvertAll(weights, weight => weight * firstShare * secondShare);
                if (one is not null && other is not null)
                {
                    AddTo(SumsOf(Weights, new PairTerm(one, other)), 1, shares);
                }
                else
                {
                    AddSingle(one ?? other, shares);
                }
            }
        }
    }

    /// <param name="factor">A factor, or null for the constant 1.</param>
    /// <param name="weights">Its weights.</param>
    private void AddSingle(SimpleTerm? factor, double[] weights)
    {
        if (factor is null)
        {
            AddTo(Biases, 1, weights);
            return;
        }

        IEnumerable<(double Share, SimpleTerm? Term)> parts = factor switch
        {
            WordTerm => [(1, factor)],
            _ when !factor.Input.IsQuantity || NeedsSplit(factor) => Split(factor),
            { IsOpposite: true } => [(1, null), (-1, factor.Plain())],
            _ => [(1, factor)],
        };
        foreach ((double share, SimpleTerm? term) in parts)
        {
            AddTo(term is null ? ConstantOf(factor.Input) : SumsOf(Weights, term), share, weights);
        }
    }

    private double[] ConstantOf(TermInput input) => input.IsQuantity ? Biases : SumsOf(_elsewhere, input);

    /// <summary>Gives each input's constant back to its categories and to one term for all others.</summary>
    private void AddOthers()
    {
        ILookup<TermInput, CategoryTerm> categories = Weights.Keys.OfType<CategoryTerm>().ToLookup(term => term.Input);
        foreach ((TermInput input, double[] elsewhere) in _elsewhere)
        {
            if (!categories.Contains(input))
            {
                AddTo(Biases, 1, elsewhere);
                continue;
            }

            foreach (CategoryTerm category in categories[input])
            {
                AddTo(Weights[category], 1, elsewhere);
            }

            Weights[new OtherTerm(input, categories[input].Select(term => Cell.Of(term.Category)).ToHashSet())] = elsewhere;
        }
    }

    private double[] SumsOf<T>(Dictionary<T, double[]> sums, T key)
        where T : notnull =>
        sums.TryGetValue(key, out double[]? found) ? found : sums[key] = new double[Biases.Length];
}
