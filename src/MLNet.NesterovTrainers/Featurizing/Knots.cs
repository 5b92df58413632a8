using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>Chooses where the ramps of a number start and end, from its distinct values in rising order.</summary>
internal static class Knots
{
    /// <summary>
    /// The share of the rows at each end that the ramps do not reach, so that outliers cannot stretch them.
    /// </summary>
    public const double Tail = 0.005;

    /// <summary>The slope of a shorter ramp would overflow in the precision of its input.</summary>
    public static double ShortestRamp(TermInput input) => input.IsSingle ? 1e-37 : 1e-280;

    /// <summary>The length of a ramp to a larger value would overflow.</summary>
    public static double Largest(TermInput input) => input.IsSingle ? 1e37 : 1e280;

    /// <summary>Distinct quantiles in rising order; none for a constant.</summary>
    public static double[] Of(TermInput input, CountedValue[] values, int intervals)
    {
        double shortest = ShortestRamp(input);
        if (values.Length == 0 || values[^1].Value - values[0].Value < shortest)
        {
            return [];
        }

        // A very common value would take most of the quantiles for itself. So it counts for one interval at most.
        double mostRows = Math.Max(1, RowsOf(values) / intervals);
        CountedValue[] capped = Array.ConvertAll(values, each => each with { Rows = Math.Min(each.Rows, mostRows) });
        double[] shares =
            [.. Enumerable.Range(0, intervals + 1).Select(k => Tail + ((1 - (2 * Tail)) * k / intervals))];
        List<double> knots = [];
        foreach (int place in PlacesOf(shares, capped))
        {
            if (knots.Count == 0 || values[place].Value - knots[^1] >= shortest)
            {
                knots.Add(values[place].Value);
            }
        }

        // All but a few values may be the same, as those of a rare flag are.
        return knots.Count > 1 ? [.. knots] : [values[0].Value, values[^1].Value];
    }

    /// <summary>
    /// The steps from a very common value to its neighbour, as from no debt to any debt. Quantiles would spread such a
    /// step over a whole interval. It is looked for above zero and at both ends.
    /// </summary>
    public static IEnumerable<(double Low, double High)> Steps(TermInput input, CountedValue[] values, int intervals)
    {
        double fullInterval = RowsOf(values) / intervals;
        for (int k = 0; k + 1 < values.Length; k++)
        {
            bool leavesCommon = values[k].Rows >= fullInterval && (k == 0 || values[k].Value == 0);
            bool reachesCommon = values[k + 1].Rows >= fullInterval && k + 2 == values.Length;
            if ((leavesCommon || reachesCommon) && values[k + 1].Value - values[k].Value >= ShortestRamp(input))
            {
                yield return (values[k].Value, values[k + 1].Value);
            }
        }
    }

    /// <summary>The values that a knot could be: all but the infinite and the huge.</summary>
    public static CountedValue[] Moderate(TermInput input, CountedValue[] values) =>
        Array.FindAll(values, each => Math.Abs(each.Value) <= Largest(input));

    public static double Median(CountedValue[] values) =>
        values.Length > 0 ? values[PlacesOf([0.5], values)[0]].Value : 0;

    public static double RowsOf(ReadOnlySpan<CountedValue> values)
    {
        double rows = 0;
        foreach (CountedValue each in values)
        {
            rows += each.Rows;
        }

        return rows;
    }

    /// <summary>The places among some values of the quantiles at some shares, which are in rising order.</summary>
    public static int[] PlacesOf(double[] shares, ReadOnlySpan<CountedValue> values)
    {
        double lastRow = RowsOf(values) - 1;
        int[] places = new int[shares.Length];
        int place = 0;
        double rowsSoFar = values[0].Rows;
        for (int k = 0; k < shares.Length; k++)
        {
            double row = Math.Round(shares[k] * lastRow);
            while (rowsSoFar <= row && place + 1 < values.Length)
            {
                rowsSoFar += values[++place].Rows;
            }

            places[k] = place;
        }

        return places;
    }
}
