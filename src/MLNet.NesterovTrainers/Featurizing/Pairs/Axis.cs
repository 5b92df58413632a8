using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>Neighbouring groups of an axis, from First to Last, as against all its other groups.</summary>
internal readonly record struct GroupRange(int First, int Last);

/// <summary>
/// One way to put the sample's rows into a few bins: by a quantity, by some categories, by weekday or by hour.
/// The search takes a term to have one value in each bin, so that all of its sums are sums over histograms.
/// </summary>
internal sealed class Axis
{
    private readonly Cell[] _cells;
    private readonly int[] _usedBins;
    private readonly Lazy<BinnedTerm[]> _factors;

    /// <param name="input">The input, as its terms have it.</param>
    /// <param name="bins">The bin of each row.</param>
    /// <param name="cells">For each bin, a value that stands for all in it.</param>
    /// <param name="groupOfBin">The coarser bins in which pairs are first looked for, from 0 up.</param>
    /// <param name="factors">The terms that may go into a pair.</param>
    public Axis(TermInput input, byte[] bins, Cell[] cells, int[] groupOfBin, IEnumerable<SimpleTerm> factors)
    {
        Input = input;
        Bins = bins;
        GroupOfBin = groupOfBin;
        _cells = cells;
        _factors = new(() => [.. factors.Select(Bin)]);

        int[] counts = CountRows(bins, cells.Length);
        _usedBins = [.. Enumerable.Range(0, counts.Length).Where(bin => counts[bin] > 0)];
        CommonestBin = Array.IndexOf(counts, counts.Max());
        UncommonRows = RowsOutside(bins, CommonestBin, bins.Length - counts[CommonestBin]);
    }

    public TermInput Input { get; }

    /// <summary>The part of a date that the bins go by; null if they go by the input itself.</summary>
    public DatePart? Part { get; init; }

    public byte[] Bins { get; }

    public int BinCount => _cells.Length;

    public int CommonestBin { get; }

    /// <summary>The rows in the other bins. Sums visit these alone, and get the commonest bin from the total.</summary>
    public int[] UncommonRows { get; }

    public int[] GroupOfBin { get; }

    public int GroupCount => GroupOfBin[^1] + 1;

    /// <summary>The ways to split the groups in two that the screening tries.</summary>
    public required GroupRange[] Splits { get; init; }

    /// <summary>The terms of the input's curve that vary along this axis.</summary>
    public SimpleTerm[] Curve { get; init; } = [];

    public BinnedTerm[] Factors => _factors.Value;

    /// <summary>A pair is of two inputs, or of one date's weekday and hour.</summary>
    public bool PairsWith(Axis other) => Input != other.Input || (Part is not null && other.Part is not null);

    public BinnedTerm Bin(SimpleTerm term) => new(term, Array.ConvertAll(_cells, term.ValueAt));

    /// <summary>For each bin, 1 if it is in some groups, and else 0.</summary>
    public double[] Indicator(GroupRange groups) =>
        Array.ConvertAll(GroupOfBin, group => group >= groups.First && group <= groups.Last ? 1.0 : 0);

    /// <summary>One minus a factor. A plain term reads better if there is one: "= False" for "is not True".</summary>
    public SimpleTerm OppositeOf(BinnedTerm factor)
    {
        bool IsOpposite(BinnedTerm other) => _usedBins.All(bin => factor.Values[bin] + other.Values[bin] == 1);

        BinnedTerm? plain = factor.Term is RampTerm ? null : Array.Find(Factors, IsOpposite);
        return plain?.Term ?? factor.Term.Opposite();
    }

    /// <summary>The sum in each bin of a value for each row, whose total is known.</summary>
    [MethodImpl(Jit.Hot)]
    public double[] Histogram(float[] values, double total)
    {
        double[] sums = new double[BinCount];
        byte[] bins = Bins;
        foreach (int row in UncommonRows)
        {
            sums[bins[row]] += values[row];
        }

        sums[CommonestBin] = total - sums.Sum();
        return sums;
    }

    [MethodImpl(Jit.Hot)]
    private static int[] CountRows(byte[] bins, int binCount)
    {
        int[] counts = new int[binCount];
        foreach (byte bin in bins)
        {
            counts[bin]++;
        }

        return counts;
    }

    [MethodImpl(Jit.Hot)]
    private static int[] RowsOutside(byte[] bins, int bin, int count)
    {
        int[] others = new int[count];
        for (int row = 0, found = 0; found < others.Length; row++)
        {
            others[found] = row;
            found += bins[row] == bin ? 0 : 1;
        }

        return others;
    }
}
