using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>A term's place in its card, and its factors' values for a row. One factor has 1 for the second.</summary>
internal readonly record struct FactorValues(int Place, double First, double Second)
{
    public double Product => First * Second;
}

/// <summary>Computes what the remarks of <see cref="Scorecard"/> state. A row has a cell for each input.</summary>
internal static class CardArithmetic
{
    /// <summary>The values of each term's factors, but for the words that the row does not have, which are 0.</summary>
    public static List<FactorValues> ValuesOf(Scorecard card, Cell[] row)
    {
        var values = new List<FactorValues>(card.PlacesBesideWords.Length);
        foreach (int place in card.PlacesBesideWords)
        {
            ScorecardTerm term = card.Terms[place];
            values.Add(new(place, ValueOf(term.First, row), term.Second is { } second ? ValueOf(second, row) : 1));
        }

        foreach (CardText text in card.Texts)
        {
            double divisor = WordTerm.DivisorOf(row[text.InputIndex].Text);
            foreach (WordCount word in text.Words.Count(row[text.InputIndex].Text))
            {
                values.Add(new(word.Number, WordTerm.ValueOf(word.Count, divisor), Second: 1));
            }
        }

        return values;
    }

    public static double[] Scores(Scorecard card, Cell[] row)
    {
        double[] scores = [.. card.Biases];
        foreach (FactorValues values in ValuesOf(card, row))
        {
            ReadOnlySpan<double> weights = card.Terms[values.Place].WeightOfScores;
            for (int k = 0; k < scores.Length; k++)
            {
                if (weights[k] != 0)
                {
                    scores[k] += weights[k] * values.Product;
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
        foreach (CardText text in card.Texts)
        {
            contributions[text.InputIndex] -= text.Baselines[classIndex];
        }

        foreach ((int place, double f, double g) in ValuesOf(card, row))
        {
            ScorecardTerm term = card.Terms[place];
            double weight = term.WeightOfScores[classIndex];
            if (weight == 0)
            {
                continue;
            }

            // The baseline of a text has all of its words, present or not.
            double f0 = term.First.Term is WordTerm ? 0 : term.First.WhereTypical;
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
