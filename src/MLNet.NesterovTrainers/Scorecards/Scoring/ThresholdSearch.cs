namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>Turns a threshold on the probability into one on the score, which every export already carries.</summary>
internal static class ThresholdSearch
{
    /// <summary>The highest score whose probability is not above a given one.</summary>
    /// <remarks>Inverting the formula would round, so that a label could disagree with its probability.</remarks>
    public static double ScoreOf(Scorecard card, double probability)
    {
        bool IsAbove(double score) => CardArithmetic.Probabilities(card, [score])[0] > probability;

        // A probability that underflows is still above zero.
        if (probability == 0 || IsAbove(double.MinValue))
        {
            return double.NegativeInfinity;
        }

        if (!IsAbove(double.MaxValue))
        {
            return double.PositiveInfinity;
        }

        // It halves the range until no Double lies between its ends.
        double low = double.MinValue;
        double high = double.MaxValue;
        for (double middle = 0; low < middle && middle < high; middle = (low / 2) + (high / 2))
        {
            if (IsAbove(middle))
            {
                high = middle;
            }
            else
            {
                low = middle;
            }
        }

        return low;
    }
}
