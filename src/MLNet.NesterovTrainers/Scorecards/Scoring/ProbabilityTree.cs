using System.Diagnostics;
using static MLNet.NesterovTrainers.Scorecards.ScoreExpression;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>The one place that says what each <see cref="ScorecardProbability"/> computes.</summary>
internal static class ProbabilityTree
{
    /// <summary>Null if the card has no probabilities.</summary>
    /// <remarks>
    /// With two classes, the tree is the probability of true. With many, it is a class's part, which lies from 0 to 1
    /// and never falls as the score rises. A probability is then a part over the sum of the parts, or 0 if that is 0.
    /// </remarks>
    public static ScoreExpression? Of(Scorecard card)
    {
        Debug.Assert(
            card.Probability == ScorecardProbability.None ||
            (card.Probability == ScorecardProbability.Logistic) == (card.Classes.Count == 0),
            "Logistic probabilities are for two classes, and the other kinds are for many.");
        return card.Probability switch
        {
            ScorecardProbability.None => null,
            ScorecardProbability.Logistic => Calibrated(card.ProbabilitySlope, card.ProbabilityOffset),

            // Shifting the highest score to zero avoids overflow. An infinite one gives NaN, as in ML.NET.
            ScorecardProbability.Softmax => new Exponential(new Arithmetic(new OwnScore(), '-', new HighestScore())),
            ScorecardProbability.NormalizedLogistic => new Sigmoid(new OwnScore()),
            _ => throw new NotSupportedException($"Probabilities of the kind {card.Probability} have no formula."),
        };
    }

    private static Sigmoid Calibrated(double slope, double offset)
    {
        var scaled = new Arithmetic(new Constant(slope), '*', new OwnScore());
        return new Sigmoid(new Arithmetic(scaled, '+', new Constant(offset)));
    }
}
