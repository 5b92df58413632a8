using System.Diagnostics;

namespace MLNet.NesterovTrainers;

/// <summary>One line of a <see cref="Scorecard"/>. It adds its weight times the product of its factors.</summary>
public sealed class ScorecardTerm
{
    internal ScorecardTerm(string name, ScorecardFactor[] factors, double[] weights)
    {
        Debug.Assert(factors.Length is 1 or 2, "A term has one factor, or is a pair.");
        Debug.Assert(Array.Exists(weights, weight => weight != 0), "A card holds only terms that have a weight.");
        Name = name;
        WeightOfScores = weights;
        First = factors[0];
        Second = factors.ElementAtOrDefault(1);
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

    /// <summary>The mean of a pair's product minus the product of its means, over the rows of RelativeTo.</summary>
    internal double Covariance { get; init; }

    // These repeat the public lists, whose interfaces are slow to call for each row.
    internal ScorecardFactor First { get; }

    internal ScorecardFactor? Second { get; }

    internal double[] WeightOfScores { get; }

    /// <summary>The name.</summary>
    public override string ToString() => Name;
}
