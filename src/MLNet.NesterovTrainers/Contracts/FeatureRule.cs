using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers;

/// <summary>What you know about the weight of a feature: its limits, and how much it is penalised.</summary>
/// <param name="feature">
/// A feature's name as GetNonZeroWeights gives it, or the name of an input column for all of its features.
/// </param>
public sealed class FeatureRule(string feature)
{
    /// <summary>
    /// A feature's name as GetNonZeroWeights gives it, or the name of an input column for all of its features.
    /// </summary>
    public string Feature { get; } = feature ?? throw new ArgumentNullException(nameof(feature));

    /// <summary>
    /// The lowest weight, at most 0, in the units of the returned weights. With 0, more of the feature never lowers the
    /// score. The default is no limit.
    /// </summary>
    public float Minimum { get; set; } = float.NegativeInfinity;

    /// <summary>
    /// The highest weight, at least 0, in the units of the returned weights. With 0, more of the feature never raises
    /// the score. The default is no limit.
    /// </summary>
    public float Maximum { get; set; } = float.PositiveInfinity;

    /// <summary>
    /// A factor on the feature's penalty. The default is 1. Infinity keeps the feature out of the model. Zero keeps it
    /// in: it is not penalised, and MaximumNonZeroWeights takes it first and counts it.
    /// </summary>
    public float PenaltyFactor { get; set; } = 1;

    /// <summary>
    /// For the multiclass trainers, the one class whose weights the rule binds, named as GetNonZeroWeights gives it.
    /// The default, null, binds every class. A name that the label's key does not have is an error, and so is any name
    /// in a binary trainer.
    /// </summary>
    public string? ClassName { get; set; }

    /// <summary>A copy whose values have been checked.</summary>
    internal FeatureRule CheckedCopy()
    {
        string whose = $"of the rule for '{Feature}'";
        const string Reason = "so that the weight can be zero";
        Require.That(Minimum, Minimum <= 0, $"{whose} must be a number that is at most 0, {Reason}");
        Require.That(Maximum, Maximum >= 0, $"{whose} must be a number that is at least 0, {Reason}");
        Require.That(PenaltyFactor, PenaltyFactor >= 0, $"{whose} must be a number that is at least 0");
        return (FeatureRule)MemberwiseClone();
    }
}
