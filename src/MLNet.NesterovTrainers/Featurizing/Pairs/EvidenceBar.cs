namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>Says what counts as clear evidence for a term, given how many were tried.</summary>
/// <remarks>
/// Evidence is a squared z-score. By chance it exceeds t with a probability under e^(−t/2). So the first term needs
/// Bonferroni's bound for all that were tried. Each term that is taken lowers the bar for the next, as in Benjamini and
/// Hochberg's procedure (1995), which keeps false terms to a small share of all.
/// </remarks>
internal static class EvidenceBar
{
    private const double FalseShare = 0.05;

    public static double For(double tried, int taken) =>
        2 * Math.Log(Math.Max(1, tried / (taken + 1)) / FalseShare);

    /// <summary>The evidence of a sum of residuals, less the part that a lasso would leave unexplained anyway.</summary>
    public static double Measure(double sum, double variance, double l1)
    {
        double excess = Math.Abs(sum) - l1;
        return excess > 0 && variance > 0 ? excess * excess / variance : 0;
    }
}
