using MLNet.NesterovTrainers.Platform;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>Makes up rows whose values lie where a card's factors bend and step.</summary>
internal static class ProbeRows
{
    private const int Count = 64;

    // A larger number could overflow in the pipeline's Singles.
    private const double LargestStep = 1e30;

    /// <summary>The same rows for the same card. A value may be one that its column cannot hold exactly.</summary>
    public static Cell[][] For(Scorecard card)
    {
        ILookup<int, (SimpleTerm Factor, ScorecardTerm Term)> factors = card.Terms
            .SelectMany(term => term.Factors, (term, factor) => (factor, term))
            .ToLookup(each => each.factor.InputIndex, each => (each.factor.Term, each.term));
        (SimpleTerm Factor, ScorecardTerm Term)[][] ofInputs = [.. card.Sources.Select((_, place) => factors[place].ToArray())];

        // One missing number can make the whole score NaN, so only every fourth row has missing values.
        var random = new SplitMix(1);
        T AnyOf<T>(IReadOnlyList<T> items) => items[random.Next(items.Count)];
        Cell CellOf(int row, (SimpleTerm, ScorecardTerm)[] ofInput)
        {
            (SimpleTerm factor, ScorecardTerm term) = AnyOf(ofInput);
            double step = Math.Min(1 / term.Weights.Max(Math.Abs), LargestStep);
            Cell[] points = [Unseen(factor.Input), .. factor.ProbePoints(step)];
            return row % 4 == 0 && random.Next(3) == 0 ? Cell.Missing : AnyOf(points);
        }

        return [.. Enumerable.Range(0, Count).Select(row => Array.ConvertAll(ofInputs, ofInput => CellOf(row, ofInput)))];
    }

    private static Cell Unseen(TermInput input) => input.Kind == InputKind.Text ? Cell.Of("(unseen)") : input.CellOf(0);
}
