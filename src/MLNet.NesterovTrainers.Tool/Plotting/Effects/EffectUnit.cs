namespace MLNet.NesterovTrainers.Tool;

/// <summary>
/// What effects are measured in. Where one score alone gives the probability, as it does for two classes, they are
/// percentage points, which anyone can read. Otherwise they are in the score itself.
/// </summary>
internal sealed class EffectUnit(Scorecard card)
{
    public bool IsProbability { get; } = card.Probability == ScorecardProbability.Logistic;

    /// <summary>Enough digits to tell effects apart, with a sign.</summary>
    public string TextOf(double effect) => IsProbability ? Signed(effect, "0.0") : Signed(effect, "0.00");

    /// <summary>A round number on an axis, with a sign.</summary>
    public static string MarkOf(double effect) => Signed(effect, "0.####");

    /// <summary>A score in this unit.</summary>
    public double Of(double score) =>
        IsProbability ? 100 / (1 + Math.Exp(-((card.ProbabilitySlope * score) + card.ProbabilityOffset))) : score;

    // The three sections are for numbers above zero, below it, and those that round to it.
    private static string Signed(double number, string digits) => number.ToString($"+{digits};\u2212{digits};0");
}
