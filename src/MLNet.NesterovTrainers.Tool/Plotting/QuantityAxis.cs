namespace MLNet.NesterovTrainers.Tool;

/// <summary>
/// Places the numbers or dates of a column between 0 and 1. A few values far from the rest, such as a code of 999,
/// would squash the others, so those stand apart on either side and not to scale.
/// </summary>
internal sealed class QuantityAxis
{
    private const int MostApartOnASide = 3;
    private const int LeastToScale = 3;
    private const double StepApart = 0.3;

    // A gap sets values apart if it is this many times as wide as all that stay to scale.
    private const double WideGap = 1.5;

    private readonly bool _isDate;
    private readonly double[] _below;
    private readonly double[] _above;

    /// <param name="column">Nearly all of its values get a place.</param>
    /// <param name="landmarks">Values that get a place, however rare they are.</param>
    public QuantityAxis(Column column, IEnumerable<double> landmarks)
    {
        _isDate = column.Kind == ColumnKind.Date;
        double[] known = Array.FindAll(column.Quantities(), value => !double.IsNaN(value));
        Array.Sort(known);
        int tail = known.Length / 200;
        double[] values = [.. known[tail..^tail].Union(landmarks).Order()];
        double[] toScale = WithoutFarValues([.. values.Where(double.IsFinite).DefaultIfEmpty()]);
        From = toScale[0];
        To = toScale[^1];
        _below = Array.FindAll(values, value => value < From);
        _above = Array.FindAll(values, value => value > To);
    }

    /// <summary>The least value that is drawn to scale.</summary>
    public double From { get; }

    /// <summary>The largest value that is drawn to scale.</summary>
    public double To { get; }

    /// <summary>The values that are not drawn to scale.</summary>
    public IEnumerable<double> Apart => _below.Concat(_above);

    /// <summary>The places of the plot's two edges.</summary>
    public (double Left, double Right) Limits => (-MarginFor(_below), 1 + MarginFor(_above));

    /// <summary>The values to write under the axis.</summary>
    public double[] Marks => [.. _below, .. _isDate ? DateMarks() : RoundMarks(), .. _above];

    /// <summary>The place of a value that is to scale or apart.</summary>
    public double PlaceOf(double value)
    {
        if (value < From)
        {
            return -StepApart * _below.Count(other => other >= value);
        }

        if (value > To)
        {
            return 1 + (StepApart * _above.Count(other => other <= value));
        }

        return From == To ? 0.5 : (value - From) / (To - From);
    }

    public string TextOf(double value) => _isDate ? Excerpt.DayOf(value) : Excerpt.Of(value);

    private static double MarginFor(double[] apart) => apart.Length == 0 ? 0.05 : StepApart * (apart.Length + 0.5);

    /// <summary>Cuts a few values off each end, if a wide gap parts them from the rest.</summary>
    private static double[] WithoutFarValues(double[] sorted)
    {
        bool IsCleanCut(int below, int above)
        {
            int last = sorted.Length - 1 - above;
            if (last - below + 1 < LeastToScale)
            {
                return false;
            }

            double wide = WideGap * (sorted[last] - sorted[below]);
            return (below == 0 || sorted[below] - sorted[below - 1] > wide)
                && (above == 0 || sorted[last + 1] - sorted[last] > wide);
        }

        IEnumerable<int> counts = Enumerable.Range(0, MostApartOnASide + 1);
        (int Below, int Above) cut = counts.SelectMany(_ => counts, (below, above) => (below, above))
            .Where(each => IsCleanCut(each.below, each.above))
            .DefaultIfEmpty()
            .MaxBy(each => each.below + each.above);
        return sorted[cut.Below..^cut.Above];
    }

    // Dates are long, and values apart take some of the room.
    private IEnumerable<double> DateMarks()
    {
        double[] shares = Apart.Any() ? [0.2, 0.8] : [0.1, 0.5, 0.9];
        return shares.Select(share => From + (share * (To - From))).Distinct();
    }

    private double[] RoundMarks()
    {
        bool areLong = Math.Max(Math.Abs(From), Math.Abs(To)) >= 10_000 || Apart.Any();
        return new Interval(From, To).RoundMarks(mostSteps: areLong ? 3.5 : 6);
    }
}
