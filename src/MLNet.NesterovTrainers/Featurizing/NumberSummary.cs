using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>A column of numbers in bounded memory: its range, and an even sample of its values (reservoir sampling, Vitter 1985).</summary>
internal sealed class NumberSummary
{
    private const int SampleSize = 4096;

    // The share of the values at each end that the ramps do not reach, so that outliers cannot stretch them.
    private const double Tail = 0.005;

    // A shorter ramp would be too steep for a Single, and a longer one too long.
    public const double ShortestRamp = 1e-30;
    public const double LargestKnot = 1e37;

    // A label with more values than this is a quantity, not a class.
    private const int MostClasses = 100;

    private readonly List<double> _sample = [];
    private SplitMix _random = new(1);
    private long _count;
    private double _least = double.PositiveInfinity;
    private double _largest = double.NegativeInfinity;
    private double[]? _sorted;

    public long NonZeros { get; private set; }

    public bool HasMissing { get; private set; }

    public bool IsConstant => !(_largest - _least >= ShortestRamp);

    public bool IsDiscrete => _count > 0 && Sorted.Distinct().Count() <= MostClasses;

    public double CommonestShare => (double)Sorted.GroupBy(value => value).Max(group => group.Count()) / Sorted.Length;

    public double Median => _count > 0 ? Quantile(0.5) : 0;

    private double[] Sorted => _sorted ??= Sort(_sample);

    [MethodImpl(Jit.Hot)]
    public void Add(double value)
    {
        if (!(Math.Abs(value) <= LargestKnot))
        {
            // An infinite value lies beyond the ends of every ramp.
            HasMissing |= double.IsNaN(value);
            return;
        }

        _count++;
        NonZeros += value == 0 ? 0 : 1;
        _least = Math.Min(_least, value);
        _largest = Math.Max(_largest, value);
        if (_sample.Count < SampleSize)
        {
            _sample.Add(value);
            return;
        }

        ulong place = Math.BigMul(_random.Next(), (ulong)_count, out _);
        if (place < SampleSize)
        {
            _sample[(int)place] = value;
        }
    }

    /// <summary>Where the ramps start and end: distinct quantiles, in rising order.</summary>
    public double[] Knots(int intervals)
    {
        if (IsConstant)
        {
            return [];
        }

        List<double> knots = [Quantile(Tail)];
        for (int k = 1; k <= intervals; k++)
        {
            double knot = Quantile(Tail + ((1 - (2 * Tail)) * k / intervals));
            if (knot - knots[^1] >= ShortestRamp)
            {
                knots.Add(knot);
            }
        }

        // All but a few values may be the same, as those of a rare flag are.
        return knots.Count > 1 ? [.. knots] : [_least, _largest];
    }

    private static double[] Sort(List<double> values)
    {
        double[] sorted = [.. values];
        Array.Sort(sorted);
        return sorted;
    }

    private double Quantile(double share) => Sorted[(int)Math.Round(share * (Sorted.Length - 1))];
}
