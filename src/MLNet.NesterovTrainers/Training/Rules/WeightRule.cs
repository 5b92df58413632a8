using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Training;

/// <summary>What the rules ask of one weight.</summary>
internal readonly record struct WeightRule(float Minimum, float Maximum, float PenaltyFactor)
{
    public static WeightRule None { get; } = new(float.NegativeInfinity, float.PositiveInfinity, 1);

    public static WeightRule Out { get; } = None with { PenaltyFactor = float.PositiveInfinity };

    public bool IsOut => float.IsPositiveInfinity(PenaltyFactor);

    /// <summary>A rule on a source, for a feature that moves with that source in some way.</summary>
    public static WeightRule Of(FeatureRule rule, Trend trend) => trend switch
    {
        // Subtracting from zero, unlike negating, makes no −0.
        Trend.Falling => new WeightRule(0 - rule.Maximum, 0 - rule.Minimum, rule.PenaltyFactor),
        Trend.Bump when rule.Minimum == 0 || rule.Maximum == 0 => Out,
        _ => new WeightRule(rule.Minimum, rule.Maximum, rule.PenaltyFactor),
    };

    /// <summary>The rule of a pair, which must keep those of both of its factors.</summary>
    public WeightRule And(WeightRule other) => new(
        Math.Max(Minimum, other.Minimum),
        Math.Min(Maximum, other.Maximum),
        Math.Max(PenaltyFactor, other.PenaltyFactor));
}
