using Microsoft.ML;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>RelativeTo: measures the mean of each factor over some rows, which reasons then start from.</summary>
internal static class AverageRow
{
    /// <summary>The card's terms, with those means in place of their typical values.</summary>
    public static ScorecardTerm[] TermsOf(Scorecard card, IDataView rows)
    {
        (double First, double Second, double Product)[] sums = new (double, double, double)[card.Terms.Count];
        long count = 0;
        foreach (Cell[] row in TableRow.AllOf(rows, card.Sources))
        {
            // A raw number that is NaN or infinite leaves its row without a score to average.
            List<FactorValues> values = CardArithmetic.ValuesOf(card, row);
            if (!values.TrueForAll(each => double.IsFinite(each.First)))
            {
                continue;
            }

            count++;
            foreach (FactorValues each in values)
            {
                sums[each.Place].First += each.First;
                sums[each.Place].Second += each.Second;
                sums[each.Place].Product += each.Product;
            }
        }

        if (count == 0)
        {
            throw new ArgumentException("The data have no row with a finite score.", nameof(rows));
        }

        return [.. card.Terms.Zip(sums, (term, sum) => Around(term, sum.First / count, sum.Second / count, sum.Product / count))];
    }

    private static ScorecardTerm Around(ScorecardTerm term, double first, double second, double product)
    {
        ScorecardFactor[] factors =
            [.. term.Factors.Zip([first, second], (factor, mean) => new ScorecardFactor(factor.InputIndex, factor.Term, mean))];
        double covariance = factors.Length == 2 ? product - (first * second) : 0;
        return new ScorecardTerm(term.Name, factors, [.. term.Weights]) { Covariance = covariance };
    }
}
