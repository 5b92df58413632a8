using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>Chooses a factor of each of two axes, so that their product adds most to the two by themselves.</summary>
internal static class FactorChoice
{
    private const int MostTurns = 3;

    // A variance under this share of the total curvature is rounding.
    private const double Trace = 1e-9;

    /// <summary>Improves each factor in turn. Null if no product helps.</summary>
    /// <param name="table">The residuals.</param>
    /// <param name="start">Where the second factor starts: its value in each bin.</param>
    public static (BinnedTerm First, BinnedTerm Second)? Best(PairTable table, double[] start)
    {
        (BinnedTerm? first, BinnedTerm? second) = (null, null);
        for (int turn = 0; turn < MostTurns; turn++)
        {
            BinnedTerm? nextFirst = BestOf(table, table.First, second?.Values ?? start);
            if (nextFirst is null || nextFirst == first)
            {
                break;
            }

            first = nextFirst;
            second = BestOf(table, table.Second, first.Values) ?? second;
        }

        return first is null || second is null ? null : (first, second);
    }

    /// <summary>
    /// The best factor a of one axis, given the other's b: a least-squares test of ab beyond 1, a and b.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private static BinnedTerm? BestOf(PairTable table, Axis axis, double[] other)
    {
        // With r the residuals, c the curvatures and b centred: for each bin, the sums of r, rb, c, cb and cb².
        double[] c = table.Margin(axis, table.Curvatures);
        double total = c.Sum();
        double mean = table.Margin(axis, table.Curvatures, other).Sum() / total;
        double[] b = Array.ConvertAll(other, value => value - mean);
        double[] r = table.Margin(axis, table.Values);
        double[] rb = table.Margin(axis, table.Values, b);
        double[] cb = table.Margin(axis, table.Curvatures, b);
        double[] cbb = table.Margin(axis, table.Curvatures, Array.ConvertAll(b, value => value * value));
        double bb = cbb.Sum();
        if (bb <= Trace * total)
        {
            return null;
        }

        // What a constant and b explain is taken out of the residuals.
        (double level, double slope) = (r.Sum() / total, rb.Sum() / bb);
        VectorKernels.AddScaled(-level, c, r);
        VectorKernels.AddScaled(-slope, cb, r);
        VectorKernels.AddScaled(-level, cb, rb);
        VectorKernels.AddScaled(-slope, cbb, rb);

        (BinnedTerm? best, double bestEvidence) = (null, 0);
        foreach (BinnedTerm factor in axis.Factors)
        {
            // The variances and the covariance of a and ab, beyond a constant and b.
            (double ca, double cab, double cabb) = (factor.Dot(c), factor.Dot(cb), factor.Dot(cbb));
            double ofFactor = factor.SquaresDot(c) - (ca * ca / total) - (cab * cab / bb);
            double ofProduct = factor.SquaresDot(cbb) - (cab * cab / total) - (cabb * cabb / bb);
            double shared = factor.SquaresDot(cb) - (ca * cab / total) - (cab * cabb / bb);
            double variance = ofFactor > Trace * total ? ofProduct - (shared * shared / ofFactor) : 0;
            if (variance <= Trace * total)
            {
                continue;
            }

            double evidence = Evidence.Of(factor.Dot(rb) - (shared / ofFactor * factor.Dot(r)), variance);
            if (evidence > bestEvidence)
            {
                (best, bestEvidence) = (factor, evidence);
            }
        }

        return best;
    }
}
