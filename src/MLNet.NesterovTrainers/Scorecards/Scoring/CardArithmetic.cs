using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;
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
            values.Add(ValuesAt(card, place, row));
        }

        AddWords(values, card, row);
        return values;
    }

    /// <summary>It adds the terms in the order of <see cref="ValuesOf"/>, but a table's need no list.</summary>
    public static double[] Scores(Scorecard card, Cell[] row)
    {
        double[] scores = card.BiasArray.AsSpan().ToArray();
        foreach (int place in card.PlacesBesideWords)
        {
            AddTerm(scores, card, ValuesAt(card, place, row));
        }

        if (card.Texts.Length > 0)
        {
            List<FactorValues> words = [];
            AddWords(words, card, row);
            foreach (FactorValues word in words)
            {
                AddTerm(scores, card, word);
            }
        }

        return scores;
    }

    public static double[] Probabilities(Scorecard card, double[] scores)
    {
        if (card.ProbabilityFormula is not { } tree)
        {
            return [];
        }

        return card.Probability == ScorecardProbability.Logistic
            ? [tree.ValueAt(scores[0], highest: scores[0])]
            : Shares(tree, scores);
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
            ScorecardTerm term = card.TermArray[place];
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

    [MethodImpl(Jit.Inline)]
    private static FactorValues ValuesAt(Scorecard card, int place, Cell[] row)
    {
        ScorecardTerm term = card.TermArray[place];
        return new(place, ValueOf(term.First, row), term.Second is { } second ? ValueOf(second, row) : 1);
    }

    private static double ValueOf(ScorecardFactor factor, Cell[] row) => factor.Term.ValueAt(row[factor.InputIndex]);

    private static void AddWords(List<FactorValues> values, Scorecard card, Cell[] row)
    {
        foreach (CardText text in card.Texts)
        {
            double divisor = WordTerm.DivisorOf(row[text.InputIndex].Text);
            foreach (WordCount word in text.Words.Count(row[text.InputIndex].Text))
            {
                values.Add(new(word.Number, WordTerm.ValueOf(word.Count, divisor), Second: 1));
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void AddTerm(double[] scores, Scorecard card, FactorValues values)
    {
        double[] weights = card.TermArray[values.Place].WeightOfScores;
        for (int k = 0; k < scores.Length; k++)
        {
            if (weights[k] != 0)
            {
                scores[k] += weights[k] * values.Product;
            }
        }
    }

    /// <summary>Each class's part over the sum of the parts.</summary>
    private static double[] Shares(ScoreExpression tree, double[] scores)
    {
        double highest = scores.Max();
        double[] parts = Array.ConvertAll(scores, score => tree.ValueAt(score, highest));
        double sum = parts.Sum();
        return sum == 0 ? parts : Array.ConvertAll(parts, part => part / sum);
    }
}
