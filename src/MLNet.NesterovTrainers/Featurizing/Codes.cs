namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>
/// Finds the values of a number that get a term of their own: codes such as −9 or 999999999 for "unknown", infinities,
/// and common values that stand out beyond the knots. That is a guess, which <see cref="CodeRamps"/> makes harmless
/// where it is wrong. All lists are in rising order.
/// </summary>
internal static class Codes
{
    /// <summary>A file may have several codes, such as 97, 98 and 99.</summary>
    public const int MostAtEachEnd = 8;

    // A code is this many times as far from the ordinary values as those are from each other.
    private const double Apart = 4;
    private const int NeighboursCompared = 8;

    // A value stands out from its neighbour with this many times more rows, or fewer.
    private const double Abrupt = 8;

    // A commoner value than this is taken to be an ordinary one, unless it is far away.
    private const double MostShare = 0.25;

    /// <summary>The values without the codes, and without any outliers beyond those.</summary>
    /// <param name="values">The values that a knot could be.</param>
    /// <param name="commonRows">The fewest rows of a common value.</param>
    public static CountedValue[] Ordinary(CountedValue[] values, double commonRows)
    {
        CountedValue[] descending = [.. Enumerable.Reverse(values)];
        values = values[..^CountAtStart(descending, commonRows)];
        return values[Math.Max(CountAtStart(values, commonRows), CountNegativeCodes(values, commonRows))..];
    }

    /// <summary>The values that get a term.</summary>
    /// <param name="values">All values.</param>
    /// <param name="ordinary">Those that are no codes.</param>
    /// <param name="knots">The knots of the ordinary ones.</param>
    /// <param name="commonRows">The fewest rows of a common value.</param>
    public static IEnumerable<double> Choose(
        CountedValue[] values, CountedValue[] ordinary, double[] knots, double commonRows)
    {
        bool Needs(CountedValue each, int place)
        {
            if (ordinary.Length == 0 || each.Value < ordinary[0].Value || each.Value > ordinary[^1].Value)
            {
                return each.SureRows >= WeightedRows.Repeated;
            }

            if (knots.Length == 0 || (each.Value >= knots[0] && each.Value <= knots[^1]) || each.SureRows < commonRows)
            {
                return false;
            }

            // A tail that thins out evenly is served well enough by the level end of the curve.
            return IsAbrupt(each, values[each.Value < knots[0] ? place + 1 : place - 1]);
        }

        return values.Where(Needs)
            .OrderByDescending(each => each.Rows)
            .Take(MostAtEachEnd)
            .Select(each => each.Value)
            .Order();
    }

    /// <summary>Whether one of two neighbours has far more rows than the other.</summary>
    public static bool IsAbrupt(CountedValue one, CountedValue other) =>
        Math.Max(one.Rows / other.Rows, other.Rows / one.Rows) >= Abrupt;

    /// <summary>How many values are codes, or lie beyond one, at the start of a list that rises or falls.</summary>
    private static int CountAtStart(CountedValue[] values, double commonRows)
    {
        double allRows = Knots.RowsOf(values);

        // The ordinary values must be the more numerous.
        for (int count = Math.Min(MostAtEachEnd, (values.Length - 1) / 2); count > 0; count--)
        {
            CountedValue code = values[count - 1];
            if (code.SureRows < WeightedRows.Repeated)
            {
                continue;
            }

            // Distances are taken from where the knots would end, because the few values beyond that are far apart.
            ReadOnlySpan<CountedValue> rest = values.AsSpan(count);
            int[] ends = Knots.PlacesOf([Knots.Tail, 1 - Knots.Tail], rest);
            double distance = Math.Abs(code.Value - rest[ends[0]].Value);
            double range = Math.Abs(rest[ends[1]].Value - rest[ends[0]].Value);
            if (range == 0 || distance <= Apart * WidestGap(rest[ends[0]..]))
            {
                continue;
            }

            // Zero is most often the lowest amount, and gets a step.
            bool isMinority = Knots.RowsOf(values.AsSpan(0, count)) <= MostShare * allRows;
            if (distance > range || (isMinority && code.SureRows >= commonRows && code.Value != 0))
            {
                return count;
            }
        }

        return 0;
    }

    /// <summary>
    /// A few common negative values among many that are not negative are codes, however near they are.
    /// </summary>
    private static int CountNegativeCodes(CountedValue[] values, double commonRows)
    {
        CountedValue[] negatives = [.. values.TakeWhile(each => each.Value < 0)];
        bool areCodes = negatives.Length <= MostAtEachEnd
            && values.Length > Apart * (negatives.Length + 1)
            && Array.TrueForAll(negatives, each => each.SureRows >= commonRows)
            && Knots.RowsOf(negatives) <= MostShare * Knots.RowsOf(values);
        return areCodes ? negatives.Length : 0;
    }

    /// <summary>The widest gap among the first few values.</summary>
    private static double WidestGap(ReadOnlySpan<CountedValue> values)
    {
        double widest = 0;
        for (int k = 1; k < Math.Min(values.Length, NeighboursCompared + 1); k++)
        {
            widest = Math.Max(widest, Math.Abs(values[k].Value - values[k - 1].Value));
        }

        return widest;
    }
}
