using MLNet.NesterovTrainers.Export.Cards;

namespace MLNet.NesterovTrainers.Export.Onnx;

/// <summary>Prints a card's scores as a matrix of doubles, with a column for each score.</summary>
internal sealed class OnnxScores(Scorecard card, OnnxGraph graph, OnnxInputs inputs)
{
    /// <summary>Fewer numbers than this are compared one by one, which takes less room than a table.</summary>
    private const int LeastNumbersForTable = 6;

    private readonly OnnxFactors _factors = new(card, graph, inputs);

    public string Print()
    {
        // The terms that depend only on the category of one input are added up in a table of that input.
        IGrouping<ScorecardInput, ScorecardTerm>[] tables =
        [
            .. card.Terms.Where(term => term.Factors is [var only] && OnnxCategories.CanLookUp(only))
                .GroupBy(term => card.InputOf(term.Factors[0]))
                .Where(terms => terms.Key.Is<string>() || HaveManyNumbers(terms)),
        ];
        List<string> parts =
            [.. tables.Select(terms => _factors.CategoriesOf(terms.Key).Points(terms, card.Biases.Count))];

        HashSet<ScorecardTerm> inTables = [.. tables.SelectMany(terms => terms)];
        ScorecardTerm[] OthersOf(int score) => [.. card.TermsOf(score).Where(term => !inTables.Contains(term))];
        string?[] sums = [.. card.Biases.Select((_, score) => Sum(score, OthersOf(score)))];
        if (Array.Find(sums, sum => sum is not null) is string any)
        {
            parts.Add(graph.Concat(sums.Select(sum => sum ?? ZerosLike(any))));
        }

        // A model with no terms has no input, and gives one row.
        string biases = graph.Matrix([.. card.Biases], card.Biases.Count);
        return parts.Aggregate(biases, (sum, part) => graph.Node("Add", sum, part));
    }

    private static bool HaveManyNumbers(IEnumerable<ScorecardTerm> terms) =>
        terms.Factors().Count(factor => factor.Kind == ScorecardFactorKind.Number) >= LeastNumbersForTable;

    /// <summary>What some terms add to a score; null if there are none.</summary>
    private string? Sum(int score, ScorecardTerm[] terms)
    {
        if (terms.Length == 0)
        {
            return null;
        }

        IEnumerable<string> products =
            terms.Select(term => term.Factors.Select(_factors.Print).Aggregate((f, g) => graph.Node("Mul", f, g)));
        string weights = graph.Column(Array.ConvertAll(terms, term => term.Weights[score]));
        return graph.Node("MatMul", graph.Concat(products), weights);
    }

    private string ZerosLike(string column) => graph.Node("Expand", graph.Scalar(0.0), graph.Node("Shape", column));
}
