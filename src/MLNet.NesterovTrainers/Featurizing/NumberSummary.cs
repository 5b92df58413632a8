using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>One value of a column, and how many rows have it.</summary>
/// <param name="Value">The value.</param>
/// <param name="Rows">Its rows, as far as a sample can tell.</param>
/// <param name="SureRows">
/// Those of them that were counted. A rare value that a sample has caught stands for many more.
/// </param>
internal readonly record struct CountedValue(double Value, double Rows, double SureRows);

/// <summary>
/// A column of numbers in bounded memory. Zeros and the outermost values are counted, and the rest sampled.
/// </summary>
/// <remarks>
/// It is a priority sample (Duffield, Lund and Thorup 2007). A row's priority is its weight over a uniform number, and
/// the sample has the rows above a threshold. Each of those stands for its weight or the threshold, whichever is more.
/// </remarks>
internal sealed class NumberSummary
{
    private const int SampleSize = 4096;

    // A full sample gives up about a fifth of its rows.
    private const double ThresholdGrowth = 1.25;

    private readonly Extremes _lowest = new();
    private readonly Extremes _negatedHighest = new();
    private Entry[] _sample = new Entry[64];
    private int _count;
    private double _threshold;
    private double _zeros;

    /// <summary>The rows that are neither zero nor missing, whatever their weights.</summary>
    public long NonZeros { get; private set; }

    public bool HasMissing { get; private set; }

    /// <summary>Draws a row's priority. All of its columns may share it.</summary>
    public static double PriorityOf(float weight, ref SplitMix random)
    {
        double uniform = ((random.Next() >> 11) + 1.0) / (1L << 53);
        return weight / uniform;
    }

    /// <param name="value">The row's value.</param>
    /// <param name="weight">The row's weight, above zero.</param>
    /// <param name="priority">The row's <see cref="PriorityOf"/>.</param>
    [MethodImpl(Jit.Inline)]
    public void Add(double value, float weight, double priority)
    {
        if (value == 0)
        {
            _zeros += weight;
            return;
        }

        if (double.IsNaN(value))
        {
            HasMissing = true;
            return;
        }

        NonZeros++;
        _lowest.Add(value, weight);
        _negatedHighest.Add(-value, weight);
        if (priority > _threshold)
        {
            Keep(new Entry(value, priority, weight));
        }
    }

    /// <summary>The distinct values in rising order.</summary>
    /// <param name="rowsPerWeight">The rows that a weight of 1 stands for.</param>
    public CountedValue[] Counts(double rowsPerWeight)
    {
        Dictionary<double, (double Estimated, double Sure)> weights = [];
        foreach (Entry entry in _sample.AsSpan(0, _count))
        {
            ref (double Estimated, double Sure) sums =
                ref CollectionsMarshal.GetValueRefOrAddDefault(weights, entry.Value, out _);
            sums.Estimated += Math.Max(entry.Weight, _threshold);
            sums.Sure += entry.Weight;
        }

        IEnumerable<(double Value, double Weight)> highest =
            _negatedHighest.All.Select(each => (-each.Value, each.Weight));
        foreach ((double value, double weight) in _lowest.All.Concat(highest).Append((Value: 0, Weight: _zeros)))
        {
            if (weight > 0)
            {
                weights[value] = (weight, weight);
            }
        }

        double[] values = [.. weights.Keys];
        CountedValue[] counts =
        [
            .. weights.Select(each => new CountedValue(
                each.Key,
                WeightedRows.Of(each.Value.Estimated, rowsPerWeight),
                WeightedRows.Of(each.Value.Sure, rowsPerWeight))),
        ];
        Array.Sort(values, counts);
        return counts;
    }

    [MethodImpl(Jit.Hot)]
    private void Keep(Entry entry)
    {
        if (_count == _sample.Length)
        {
            Array.Resize(ref _sample, 4 * _count);
        }

        _sample[_count++] = entry;
        if (_count < SampleSize)
        {
            return;
        }

        double lowestPriority = double.PositiveInfinity;
        foreach (Entry each in _sample)
        {
            lowestPriority = each.Priority < lowestPriority ? each.Priority : lowestPriority;
        }

        _threshold = ThresholdGrowth * lowestPriority;
        _count = 0;
        foreach (Entry each in _sample)
        {
            _sample[_count] = each;
            _count += each.Priority > _threshold ? 1 : 0;
        }
    }

    // Without padding, a full sample stays out of the large object heap, which only full collections clear.
    [StructLayout(LayoutKind.Sequential, Pack = 4)]
    private readonly record struct Entry(double Value, double Priority, float Weight);

    /// <summary>
    /// The lowest few values, with their exact weights. A value that is among them at the end always was.
    /// </summary>
    private sealed class Extremes
    {
        private readonly double[] _values = new double[Codes.MostAtEachEnd];
        private readonly double[] _weights = new double[Codes.MostAtEachEnd];
        private int _count;
        private double _limit = double.PositiveInfinity;

        public IEnumerable<(double Value, double Weight)> All => _values.Zip(_weights).Take(_count);

        [MethodImpl(Jit.Inline)]
        public void Add(double value, float weight)
        {
            if (value <= _limit)
            {
                Count(value, weight);
            }
        }

        [MethodImpl(Jit.Hot)]
        private void Count(double value, float weight)
        {
            int place = 0;
            while (place < _count && _values[place] < value)
            {
                place++;
            }

            if (place == _count || _values[place] != value)
            {
                _count = Math.Min(_count + 1, _values.Length);
                Array.Copy(_values, place, _values, place + 1, _count - 1 - place);
                Array.Copy(_weights, place, _weights, place + 1, _count - 1 - place);
                _values[place] = value;
                _weights[place] = 0;
                _limit = _count == _values.Length ? _values[^1] : _limit;
            }

            _weights[place] += weight;
        }
    }
}
