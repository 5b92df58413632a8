namespace MLNet.NesterovTrainers;

/// <summary>How a <see cref="Scorecard"/> turns its scores into probabilities.</summary>
public enum ScorecardProbability
{
    /// <summary>It has no probabilities.</summary>
    None,

    /// <summary>Of two classes, true has 1 / (1 + exp(−(ProbabilitySlope · score + ProbabilityOffset))).</summary>
    Logistic,

    /// <summary>Of many classes, each has exp(score), divided by the sum of that over the classes.</summary>
    Softmax,

    /// <summary>
    /// Of many classes, each has 1 / (1 + exp(−score)), divided by the sum of that over the classes. If the sum is
    /// zero, each has zero. OneVersusAll gives these; its calibrators are part of the card's weights and biases.
    /// </summary>
    NormalizedLogistic,
}
