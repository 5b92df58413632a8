using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>The values of a term's factors for one row. A term of one factor has 1 for the second.</summary>
internal readonly record struct FactorValues(double First, double Second)
{
    public double Product => First * Second;
}

/// <summary>Computes what the remarks of <see cref="Scorecard"/> state. A row has a cell for each input.</summary>
internal static class CardArithmetic
{
    /// <summary>The values of each term's factors.</summary>
    public static FactorValues[] ValuesOf(Scorecard card, Cell[] row)
    {
        var values = new FactorValues[card.Terms.Count];
        for (int k = 0; k < values.Length; k++)
        {
            ScorecardTerm term = card.Terms[k];
            values[k] = new FactorValues(ValueOf(term.First, row), term.Second is { } second ? ValueOf(second, row) : 1);
        }

        return values;
    }

    public static double[] Scores(Scorecard card, Cell[] row)
    {
        double[] scores = [.. card.Biases];
        FactorValues[] values = ValuesOf(card, row);
        for (int place = 0; place < values.Length; place++)
        {
            ReadOnlySpan<double> weights = card.Terms[place].WeightOfScores;
            for (int k = 0; k < scores.Length; k++)
            {
                if (weights[k] != 0)
                {
                    scores[k] += weights[k] * values[place].Product;
                }
            }
        }

        return scores;
    }

    public static double[] Probabilities(Scorecard card, double[] scores)
    {
        if (ProbabilityTree.Of(card) is not { } tree)
        {
            return [];
        }

        double highest = scores.Max();
        double[] values = Array.ConvertAll(scores, score => tree.ValueAt(score, highest));
        return card.Classes.Count == 0 ? values : Shares(values);
    }

    /// <summary>The first of the highest scores; null if any is NaN.</summary>
    public static int? BestClass(double[] scores) =>
        Array.Exists(scores, double.IsNaN) ? null : Array.IndexOf(scores, scores.Max());

    public static ScorecardReason[] Reasons(Scorecard card, Cell[] row, int classIndex)
    {
        double[] contributions = new double[card.Inputs.Count];
        foreach ((ScorecardTerm term, (double f, double g)) in card.Terms.Zip(ValuesOf(card, row)))
        {
            double weight = term.WeightOfScores[classIndex];
            if (weight == 0)
            {
                continue;
            }

            double f0 = term.First.WhereTypical;
            if (term.Second is not { } second)
            {
                contributions[term.First.InputIndex] += weight * (f - f0);
                continue;
            }

            // Each gets the mean of changing its factor before the other one, and after it.
            double g0 = second.WhereTypical;
            contributions[term.First.InputIndex] += weight * ((((f - f0) * (g + g0)) - term.Covariance) / 2);
            contributions[second.InputIndex] += weight * ((((g - g0) * (f + f0)) - term.Covariance) / 2);
        }

        return
        [
            .. card.Inputs.Select((input, place) => new ScorecardReason(input.Name, contributions[place]))
                .OrderByDescending(reason => double.IsNaN(reason.Contribution))
                .ThenByDescending(reason => Math.Abs(reason.Contribution)),
        ];
    }

    private static double ValueOf(ScorecardFactor factor, Cell[] row) => factor.Term.ValueAt(row[factor.InputIndex]);

    private static double[] Shares(double[] parts)
    {
        double sum = parts.Sum();
        return sum == 0 ? parts : Array.ConvertAll(parts, part => part / sum);
    }
}
