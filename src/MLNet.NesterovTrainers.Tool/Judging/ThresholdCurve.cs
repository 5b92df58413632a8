namespace MLNet.NesterovTrainers.Tool;

/// <summary>
/// What each threshold catches and costs. A row is flagged if its probability is above the threshold, and not if it is
/// equal, as with <see cref="Scorecard.WithProbabilityThreshold"/>.
/// </summary>
internal sealed class ThresholdCurve
{
    private readonly double[] _probabilities;

    // Entry k is the outcome of flagging the rows of _probabilities[k] and above. The last entry flags no row.
    private readonly Outcome[] _outcomes;

    /// <param name="claims">The probabilities of the positive class: all different, and from the lowest on.</param>
    public ThresholdCurve(Claim[] claims)
    {
        _probabilities = Array.ConvertAll(claims, claim => claim.Probability);
        _outcomes = new Outcome[claims.Length + 1];

        // Each side is added up from its own end. Subtracting from a total would leave rounding where 0 belongs.
        for (int k = 0; k < claims.Length; k++)
        {
            Outcome below = _outcomes[k];
            _outcomes[k + 1] = new Outcome(0, below.Missed + claims[k].True, 0, below.Passed + claims[k].False);
        }

        for (int k = claims.Length - 1; k >= 0; k--)
        {
            Outcome above = _outcomes[k + 1];
            _outcomes[k] = _outcomes[k] with
            {
                Caught = above.Caught + claims[k].True,
                FalseAlarms = above.FalseAlarms + claims[k].False,
            };
        }
    }

    /// <summary>The area under the curve of caught rows against false alarms. NaN if a class has no row.</summary>
    public double Auc
    {
        get
        {
            double area = 0;
            for (int k = 0; k < _probabilities.Length; k++)
            {
                double width = _outcomes[k].FalseAlarms - _outcomes[k + 1].FalseAlarms;
                area += width * (_outcomes[k].Caught + _outcomes[k + 1].Caught) / 2;
            }

            Outcome allFlagged = _outcomes[0];
            return area / (allFlagged.Caught * allFlagged.FalseAlarms);
        }
    }

    public Outcome At(double threshold)
    {
        int place = Array.BinarySearch(_probabilities, threshold);
        return _outcomes[place >= 0 ? place + 1 : ~place];
    }

    /// <summary>
    /// The threshold from 0 to 1 whose mistakes cost least on these rows. It lies midway between two rows'
    /// probabilities, or is 0 to flag every row, or 1 to flag none. Of those that tie, it is the highest.
    /// </summary>
    /// <param name="costOfMiss">How many false alarms are as bad as one miss.</param>
    public double BestThreshold(double costOfMiss)
    {
        double best = 1;
        double leastCost = At(best).Cost(costOfMiss);
        for (int k = _probabilities.Length - 1; k >= 0; k--)
        {
            double threshold = k == 0 ? 0 : Between(_probabilities[k - 1], _probabilities[k]);
            double cost = At(threshold).Cost(costOfMiss);
            if (cost < leastCost)
            {
                best = threshold;
                leastCost = cost;
            }
        }

        return best;
    }

    /// <summary>The middle of two neighbouring Doubles may round to the higher, which would not flag it.</summary>
    private static double Between(double lower, double higher) =>
        Math.Min((lower + higher) / 2, Math.BitDecrement(higher));
}
