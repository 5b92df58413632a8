using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>
/// Tests the terms of one input that its curve lacks: exact values, and periods of the week or the day.
/// </summary>
internal sealed class SingleTerms(DistinctRows rows, Residuals residuals)
{
    /// <summary>The ranks of the values whose residuals stand out from zero, and from their neighbours'.</summary>
    /// <remarks>The second test keeps a curve that fits badly from being patched value by value.</remarks>
    [MethodImpl(Jit.Hot)]
    public List<int> ExactValues(RepeatedValues repeats, double bar)
    {
        Tally[]? tallies = null;
        List<int> found = [];
        for (int k = 0; k < repeats.Ranks.Length; k++)
        {
            Tally own = default;
            foreach (int row in repeats.Rows[k])
            {
                own += TallyOf(row);
            }

            if (Evidence.Of(own.Residual, own.Variance) >= bar)
            {
                tallies ??= TallyValues(repeats.Column);
                if (Contrast(own, Neighbours(tallies, repeats.Ranks[k])) >= bar)
                {
                    found.Add(repeats.Ranks[k]);
                }
            }
        }

        return found;
    }

    /// <summary>The period whose residuals differ most from the rest, if its evidence reaches a bar.</summary>
    [MethodImpl(Jit.Hot)]
    public BinnedTerm? BestPeriod(Axis axis, double bar)
    {
        Tally[] tallies = new Tally[axis.BinCount];
        for (int row = 0; row < rows.Count; row++)
        {
            tallies[axis.Bins[row]] += TallyOf(row);
        }

        BinnedTerm? best = null;
        foreach (BinnedTerm period in axis.Factors)
        {
            (Tally inside, Tally outside) = (default, default);
            for (int bin = 0; bin < tallies.Length; bin++)
            {
                (period.Values[bin] > 0 ? ref inside : ref outside) += tallies[bin];
            }

            // A period ties with the rest of its week or day, but for rounding. The first, and shorter, stays.
            double evidence = Contrast(inside, outside);
            if (evidence > bar)
            {
                (best, bar) = (period, evidence * (1 + 1e-9));
            }
        }

        return best;
    }

    /// <summary>The nearest values on each side, until each side weighs twice as much as the value itself.</summary>
    private static Tally Neighbours(ReadOnlySpan<Tally> tallies, int rank)
    {
        Tally both = default;
        foreach (int direction in (int[])[-1, 1])
        {
            double enough = both.Curvature + (2 * tallies[rank].Curvature);
            for (int k = rank + direction; k >= 0 && k < tallies.Length && both.Curvature < enough; k += direction)
            {
                both += tallies[k];
            }
        }

        return both;
    }

    /// <summary>The tally of each value that is not missing.</summary>
    [MethodImpl(Jit.Hot)]
    private Tally[] TallyValues(RankedColumn column)
    {
        var tallies = new Tally[column.Values.Length];
        for (int row = 0; row < rows.Count; row++)
        {
            tallies[column.Ranks[row]] += TallyOf(row);
        }

        return tallies[..column.Present];
    }

    /// <summary>The evidence that two sets of rows differ in their mean residuals.</summary>
    private static double Contrast(Tally one, Tally other)
    {
        if (one.Curvature <= 0 || other.Curvature <= 0)
        {
            return 0;
        }

        double share = one.Curvature / (one.Curvature + other.Curvature);
        double sum = ((1 - share) * one.Residual) - (share * other.Residual);
        return Evidence.Of(sum, ((1 - share) * (1 - share) * one.Variance) + (share * share * other.Variance));
    }

    [MethodImpl(Jit.Inline)]
    private Tally TallyOf(int row)
    {
        (double residual, double curvature) = (residuals.Values[row], residuals.Curvatures[row]);
        double variance = (rows.UsualInflation * curvature) + residuals.ExcessVariance(row);
        return new Tally(residual, curvature, variance);
    }

    private readonly record struct Tally(double Residual, double Curvature, double Variance)
    {
        [MethodImpl(Jit.Inline)]
        public static Tally operator +(Tally a, Tally b) =>
            new(a.Residual + b.Residual, a.Curvature + b.Curvature, a.Variance + b.Variance);
    }
}
