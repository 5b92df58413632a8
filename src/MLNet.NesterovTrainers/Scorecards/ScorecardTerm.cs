namespace MLNet.NesterovTrainers;

/// <summary>One line of a <see cref="Scorecard"/>. It adds its weight times the product of its factors.</summary>
public sealed class ScorecardTerm
{
    internal ScorecardTerm(string name, ScorecardFactor[] factors, double[] weights)
    {
        Name = name;
        Factors = factors.AsReadOnly();
        Weights = weights.AsReadOnly();
    }

    /// <summary>The term in words, such as "Age from 25 to 60". It holds users' text as it is.</summary>
    public string Name { get; }

    /// <summary>One factor, or the two of a pair. Both may read one input, as a date's weekday and hour do.</summary>
    public IReadOnlyList<ScorecardFactor> Factors { get; }

    /// <summary>
    /// A finite weight for each of the card's scores. At least one is not zero.
    /// A weight of zero adds nothing, even if a factor is infinite or NaN.
    /// </summary>
    public IReadOnlyList<double> Weights { get; }

    /// <summary>The name.</summary>
    public override string ToString() => Name;
}
