using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>A bounded, seeded sample of a table's rows, which is gathered as they pass.</summary>
/// <remarks>
/// Each class has a reservoir, and the largest gives way to a smaller one. So a rare class keeps all of its rows.
/// Sampling by class shifts every row's log-odds alike, which neither makes an interaction nor hides one.
/// </remarks>
internal sealed class RowSample
{
    private const int MostRows = 50_000;
    private const int MostCells = 8_000_000;

    // Later classes share one reservoir.
    private const int MostClasses = 2000;

    private readonly TermInput[] _all;
    private readonly int _capacity;
    private readonly Dictionary<double, Reservoir> _reservoirs = [];
    private SplitMix _random = new(1);

    /// <param name="inputs">The inputs, in the places that they have in a row.</param>
    /// <param name="label">The label, which follows them there.</param>
    public RowSample(TermInput[] inputs, TermInput label)
    {
        _all = [.. inputs, label];
        _capacity = Math.Min(MostRows, MostCells / _all.Length);
        Columns = Array.ConvertAll(_all, _ => new List<double>());
    }

    /// <summary>The values of each input, and last of the label. A category is held as its code.</summary>
    public List<double>[] Columns { get; }

    public List<double> Weights { get; } = [];

    public IReadOnlyList<TermInput> Inputs => _all[..^1];

    public TermInput Label => _all[^1];

    /// <summary>A number that stands for a category: 53 bits of a hash that is the same in every process.</summary>
    [MethodImpl(Jit.Hot)]
    public static double CodeOf(ReadOnlySpan<char> category)
    {
        ulong hash = 0;
        foreach (char letter in category)
        {
            hash = SplitMix.Mix(hash + letter + 1);
        }

        return hash >> 11;
    }

    /// <summary>Offers a row. One without a label or a weight is passed over.</summary>
    [MethodImpl(Jit.Hot)]
    public void Add(TableRow row, double weight)
    {
        int label = _all.Length - 1;
        bool hasLabel = Label.IsQuantity ? !double.IsNaN(row.Numbers[label]) : !row.Texts[label].IsEmpty;
        if (!hasLabel || weight <= 0 || PlaceFor(ReservoirOf(ValueOf(row, label))) is not int place)
        {
            return;
        }

        for (int column = 0; column < _all.Length; column++)
        {
            Put(Columns[column], place, ValueOf(row, column));
        }

        Put(Weights, place, weight);
    }

    [MethodImpl(Jit.Inline)]
    private static void Put(List<double> values, int place, double value)
    {
        if (place == values.Count)
        {
            values.Add(value);
        }
        else
        {
            values[place] = value;
        }
    }

    [MethodImpl(Jit.Inline)]
    private double ValueOf(TableRow row, int column) =>
        _all[column].IsQuantity ? row.Numbers[column] : CodeOf(row.Texts[column].Span);

    private Reservoir ReservoirOf(double label)
    {
        if (_reservoirs.TryGetValue(label, out Reservoir? reservoir))
        {
            return reservoir;
        }

        double key = _reservoirs.Count < MostClasses ? label : double.NaN;
        _reservoirs.TryAdd(key, new Reservoir());
        return _reservoirs[key];
    }

    /// <summary>Where the next row of a class goes, or null if it is not kept.</summary>
    private int? PlaceFor(Reservoir own)
    {
        bool hasAllItsRows = own.Places.Count == own.RowsSeen;
        own.RowsSeen++;
        if (Weights.Count < _capacity)
        {
            own.Places.Add(Weights.Count);
            return Weights.Count;
        }

        if (hasAllItsRows && Largest() is var largest && largest.Places.Count > own.Places.Count + 1)
        {
            own.Places.Add(largest.GiveUp(_random.Next(largest.Places.Count)));
            return own.Places[^1];
        }

        ulong draw = Math.BigMul(_random.Next(), (ulong)own.RowsSeen, out _);
        return draw < (ulong)own.Places.Count ? own.Places[(int)draw] : null;
    }

    private Reservoir Largest() => _reservoirs.Values.MaxBy(reservoir => reservoir.Places.Count)!;

    private sealed class Reservoir
    {
        public List<int> Places { get; } = [];

        public long RowsSeen { get; set; }

        public int GiveUp(int index)
        {
            int place = Places[index];
            Places[index] = Places[^1];
            Places.RemoveAt(Places.Count - 1);
            return place;
        }
    }
}
