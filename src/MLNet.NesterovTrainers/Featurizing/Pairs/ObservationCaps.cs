using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>What the weights themselves say of how many observations a set of equal rows can be.</summary>
/// <remarks>
/// In a table of a few categories, chance explains any number of equal rows. Only the weights can then show that a row
/// of weight 20 is one observation and not twenty.
/// </remarks>
internal static class ObservationCaps
{
    // The counts of this many rows seldom have a common divisor by chance.
    private const int FewestRowsForDivisor = 8;

    // Counts that are all equal may come from a small design with each case repeated, so they need more rows.
    private const int FewestRowsForEqualCounts = 32;

    /// <summary>The most observations that each distinct row stands for. It may be infinite.</summary>
    /// <param name="weights">The weight of each row of the sample.</param>
    /// <param name="places">For each row of the sample, the place of its distinct row.</param>
    /// <param name="totals">The weight of each distinct row.</param>
    /// <param name="classes">The class of each distinct row.</param>
    public static double[] Of(List<double> weights, int[] places, double[] totals, int[] classes)
    {
        if (weights.TrueForAll(double.IsInteger))
        {
            return OfCounts(totals, classes);
        }

        // A table without equal rows may be one of counts that were scaled, which tell nothing.
        return totals.Length < weights.Count
            ? OfFractions(weights, places, totals)
            : Array.ConvertAll(totals, _ => double.PositiveInfinity);
    }

    /// <summary>Fractions are no counts, so each row is one observation. Unequal ones are worth less (Kish).</summary>
    private static double[] OfFractions(List<double> weights, int[] places, double[] totals)
    {
        double[] squares = new double[totals.Length];
        for (int row = 0; row < places.Length; row++)
        {
            squares[places[row]] += weights[row] * weights[row];
        }

        return [.. totals.Zip(squares, (total, square) => total * total / square)];
    }

    /// <summary>If all counts of a class are multiples of 20, each of its observations was taken 20 times.</summary>
    private static double[] OfCounts(double[] counts, int[] classes)
    {
        double[] caps = new double[counts.Length];
        foreach (var rows in Enumerable.Range(0, counts.Length).GroupBy(row => classes[row]))
        {
            double copies = CopiesOfEach([.. rows.Select(row => counts[row])]);
            foreach (int row in rows)
            {
                caps[row] = counts[row] / copies;
            }
        }

        return caps;
    }

    private static double CopiesOfEach(double[] counts)
    {
        bool areEqual = Array.TrueForAll(counts, count => count == counts[0]);
        int fewest = areEqual ? FewestRowsForEqualCounts : FewestRowsForDivisor;
        return counts.Length < fewest ? 1 : counts.Aggregate(GreatestCommonDivisor);
    }

    [MethodImpl(Jit.Hot)]
    private static double GreatestCommonDivisor(double a, double b)
    {
        while (b > 0 && a != 1)
        {
            (a, b) = (b, a % b);
        }

        return a;
    }
}
