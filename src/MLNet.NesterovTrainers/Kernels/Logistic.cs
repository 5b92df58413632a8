using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Kernels;

/// <summary>The logistic function and its loss, without overflow.</summary>
internal static class Logistic
{
    /// <summary>The log-loss of some log-odds for a target between 0 and 1, and their probability.</summary>
    [MethodImpl(Jit.Inline)]
    public static (double Loss, double Probability) At(double logOdds, double target)
    {
        double small = Math.Exp(-Math.Abs(logOdds));
        return (Math.Log(1 + small) + Scalar.PositivePart(logOdds) - (target * logOdds), (logOdds > 0 ? 1 : small) / (1 + small));
    }
}
