using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>Computes what the remarks of <see cref="Scorecard"/> state. A row has a cell for each input.</summary>
internal static class CardArithmetic
{
    public static double[] Scores(Scorecard card, Cell[] row)
    {
        double[] scores = [.. card.Biases];
        foreach (ScorecardTerm term in card.Terms)
        {
            double product = Product(term, row);
            for (int k = 0; k < scores.Length; k++)
            {
                if (term.Weights[k] != 0)
                {
                    scores[k] += term.Weights[k] * product;
                }
            }
        }

        return scores;
    }

    public static double Product(ScorecardTerm term, Cell[] row)
    {
        double first = ValueOf(term.Factors[0], row);
        return term.Factors.Count == 1 ? first : first * ValueOf(term.Factors[1], row);
    }

    public static double[] Probabilities(Scorecard card, double[] scores) => card.Probability switch
    {
        ScorecardProbability.None => [],
        ScorecardProbability.Logistic => [Sigmoid((card.ProbabilitySlope * scores[0]) + card.ProbabilityOffset)],
        ScorecardProbability.Softmax => Softmax(scores),
        ScorecardProbability.NormalizedLogistic => Shares(Array.ConvertAll(scores, Sigmoid)),
        _ => throw new ArgumentOutOfRangeException(nameof(card)),
    };

    /// <summary>The first of the highest scores; null if any is NaN.</summary>
    public static int? BestClass(double[] scores) =>
        Array.Exists(scores, double.IsNaN) ? null : Array.IndexOf(scores, scores.Max());

    public static ScorecardReason[] Reasons(Scorecard card, Cell[] row, int classIndex)
    {
        double[] contributions = new double[card.Inputs.Count];
        foreach (ScorecardTerm term in card.Terms.Where(term => term.Weights[classIndex] != 0))
        {
            for (int k = 0; k < term.Factors.Count; k++)
            {
                ScorecardFactor factor = term.Factors[k];
                double change = ValueOf(factor, row) - factor.WhereTypical;
                if (term.Factors.Count == 2)
                {
                    // The mean of changing this factor before the other one, and after it.
                    ScorecardFactor other = term.Factors[1 - k];
                    change *= (ValueOf(other, row) + other.WhereTypical) / 2;
                }

                contributions[factor.InputIndex] += term.Weights[classIndex] * change;
            }
        }

        return
        [
            .. card.Inputs.Select((input, place) => new ScorecardReason(input.Name, contributions[place]))
                .OrderByDescending(reason => double.IsNaN(reason.Contribution))
                .ThenByDescending(reason => Math.Abs(reason.Contribution)),
        ];
    }

    private static double ValueOf(ScorecardFactor factor, Cell[] row) => factor.Term.ValueAt(row[factor.InputIndex]);

    private static double Sigmoid(double logOdds) => Logistic.At(logOdds, target: 0).Probability;

    private static double[] Softmax(double[] scores)
    {
        // Shifting the highest score to zero avoids overflow. An infinite one gives NaN, as in ML.NET and the exports.
        double highest = scores.Max();
        return Shares(Array.ConvertAll(scores, score => Math.Exp(score - highest)));
    }

    private static double[] Shares(double[] parts)
    {
        double sum = parts.Sum();
        return sum == 0 ? parts : Array.ConvertAll(parts, part => part / sum);
    }
}
