using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>
/// The evidence for a term is a squared z-score. By chance it exceeds t with a probability under e^(−t/2).
/// </summary>
internal static class Evidence
{
    // The bound on the chance of any term where there is none, and on the share of false terms among those taken.
    private const double FalseShare = 0.05;

    /// <summary>The evidence of a sum of residuals.</summary>
    [MethodImpl(Jit.Inline)]
    public static double Of(double sum, double variance) => variance > 0 ? sum * sum / variance : 0;

    /// <summary>What counts as clear evidence, given how many terms were tried and how many have been taken.</summary>
    /// <remarks>
    /// The first term needs Bonferroni's bound. Each term that is taken lowers the bar for the next, as in Benjamini
    /// and Hochberg's procedure (1995), which keeps false terms to a small share of all.
    /// </remarks>
    public static double Bar(double tried, int taken) => 2 * Math.Log(Math.Max(1, tried / (taken + 1)) / FalseShare);
}
