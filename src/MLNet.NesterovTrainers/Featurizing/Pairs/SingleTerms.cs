using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>Tests the terms of one input that its curve lacks: exact values, and periods of the week or the day.</summary>
internal sealed class SingleTerms(DistinctRows rows, Residuals residuals, double l1)
{
    // A value with fewer rows cannot reach the bar.
    private const int FewestRows = 8;

    /// <summary>The ranks of a quantity's values that are worth a test. A curve can give any shape to two values.</summary>
    [MethodImpl(Jit.Hot)]
    public static int[] RepeatedValues(RankedColumn column, double weightOfObservation)
    {
        List<int> ranks = [];
        for (int rank = 0; rank < column.Present && column.Present > 2; rank++)
        {
            if (column.Weights[rank] >= FewestRows * weightOfObservation)
            {
                ranks.Add(rank);
            }
        }

        return [.. ranks];
    }

    /// <summary>The values whose residuals stand out both from zero and from those of the values next to them.</summary>
    /// <remarks>The second test keeps a curve that fits badly from being patched value by value.</remarks>
    [MethodImpl(Jit.Hot)]
    public List<int> ExactValues(RankedColumn column, int[] ranks, double bar)
    {
        Tally[] tallies = new Tally[column.Values.Length];
        for (int row = 0; row < rows.Count; row++)
        {
            tallies[column.Ranks[row]] += TallyOf(row);
        }

        List<int> found = [];
        foreach (int rank in ranks)
        {
            Tally own = tallies[rank];
            if (EvidenceBar.Measure(own.Residual, own.Variance, l1) >= bar
                && Contrast(own, Neighbours(tallies.AsSpan(0, column.Present), rank)) >= bar)
            {
                found.Add(rank);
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

            // Of periods that differ only by days or hours without rows, the first and shortest stays.
            double evidence = Contrast(inside, outside);
            if (evidence > bar)
            {
                (best, bar) = (period, evidence);
            }
        }

        return best;
    }

    /// <summary>The nearest values on each side, until each side weighs as much as the value itself.</summary>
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

    /// <summary>The evidence that two sets of rows differ in their mean residuals.</summary>
    private double Contrast(Tally one, Tally other)
    {
        if (one.Curvature <= 0 || other.Curvature <= 0)
        {
            return 0;
        }

        double share = one.Curvature / (one.Curvature + other.Curvature);
        double sum = ((1 - share) * one.Residual) - (share * other.Residual);
        return EvidenceBar.Measure(sum, ((1 - share) * (1 - share) * one.Variance) + (share * share * other.Variance), l1);
    }

    [MethodImpl(Jit.Inline)]
    private Tally TallyOf(int row)
    {
        double curvature = residuals.Curvatures[row];
        return new Tally(residuals.Values[row], curvature, curvature * rows.WeightsPerObservation[row]);
    }

    private readonly record struct Tally(double Residual, double Curvature, double Variance)
    {
        [MethodImpl(Jit.Inline)]
        public static Tally operator +(Tally a, Tally b) =>
            new(a.Residual + b.Residual, a.Curvature + b.Curvature, a.Variance + b.Variance);
    }
}
