using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>Makes the axes of an input.</summary>
internal static class AxisMaker
{
    private const int FewestBins = 8;
    private const int MostBins = 64;
    private const int GroupsOfQuantity = 8;
    private const int HoursInGroup = 3;

    // A column with more categories gets several axes.
    private const int CategoriesInAxis = 31;

    // However much of a column one value takes, a bin of the rest is at least this share of an even bin.
    private const double LeastBinShare = 0.25;

    /// <param name="column">The input's values in the sample.</param>
    /// <param name="curve">The terms that it has already. There is at least one.</param>
    public static List<Axis> Of(RankedColumn column, SimpleTerm[] curve)
    {
        TermInput input = curve[0].Input;
        if (column.Values.Length == 1)
        {
            return [];
        }

        if (!input.IsQuantity)
        {
            return [.. curve.OfType<CategoryTerm>().Chunk(CategoriesInAxis).Select(some => OfCategories(column, some))];
        }

        List<Axis> axes = [OfQuantity(column, curve)];
        if (input.Kind == InputKind.Date)
        {
            axes.AddRange(Enum.GetValues<DatePart>().Select(part => OfDatePart(column, input, part)));
        }

        return axes.FindAll(axis => axis.UncommonRows.Length > 0);
    }

    /// <summary>The axis that tells one value of a quantity from all others.</summary>
    public static Axis OfValue(RankedColumn column, TermInput input, int rank)
    {
        var term = new ValueTerm(input, column.Values[rank]);
        byte[] binOfRank = new byte[column.Values.Length];
        binOfRank[rank] = 1;
        return new Axis(input, BinRows(column, binOfRank), [Cell.Missing, Cell.Of(term.Value)], [0, 1], [term])
        {
            Splits = [new GroupRange(1, 1)],
            Curve = [term],
        };
    }

    private static Axis OfCategories(RankedColumn column, CategoryTerm[] terms)
    {
        byte[] binOfRank = new byte[column.Values.Length];
        for (int k = 0; k < terms.Length; k++)
        {
            int rank = Array.BinarySearch(column.Values, RowSample.CodeOf(terms[k].Category));
            if (rank >= 0)
            {
                binOfRank[rank] = (byte)(k + 1);
            }
        }

        // Bin 0 has all other categories. A text that is longer than any of these stands for them.
        string other = new('?', 1 + terms.Max(term => term.Category.Length));
        Cell[] cells = [Cell.Of(other), .. terms.Select(term => Cell.Of(term.Category))];
        int[] groups = [.. Enumerable.Range(0, cells.Length)];
        return new Axis(terms[0].Input, BinRows(column, binOfRank), cells, groups, terms)
        {
            Splits = [.. groups.Skip(1).Select(group => new GroupRange(group, group))],
            Curve = terms,
        };
    }

    private static Axis OfQuantity(RankedColumn column, SimpleTerm[] curve)
    {
        // The table of two axes then has about a quarter as many cells as there are rows.
        int wanted = Math.Clamp((int)Math.Sqrt(column.Ranks.Length / 4.0), FewestBins, MostBins);
        Range[] bins = Cut(column.Weights.AsSpan(0, column.Present), wanted);
        Range[] groups = Cut([.. bins.Select(bin => column.Weights[bin].Sum())], GroupsOfQuantity);
        double[] medians = Array.ConvertAll(bins, bin => MedianOf(column, bin));

        TermInput input = curve[0].Input;
        IEnumerable<SimpleTerm> factors = RampsBetween(input, medians);
        List<GroupRange> splits = [.. Enumerable.Range(0, groups.Length - 1).Select(last => new GroupRange(0, last))];
        if (column.Present < column.Values.Length)
        {
            splits.Add(new GroupRange(groups.Length, groups.Length));
            groups = [.. groups, bins.Length..(bins.Length + 1)];
            bins = [.. bins, column.Present..column.Values.Length];
            medians = [.. medians, double.NaN];
            factors = factors.Append(new MissingTerm(input));
        }

        byte[] binOfRank = Array.ConvertAll(Number(bins), bin => (byte)bin);
        return new Axis(input, BinRows(column, binOfRank), Array.ConvertAll(medians, Cell.Of), Number(groups), factors)
        {
            Splits = [.. splits],
            Curve = curve,
        };
    }

    private static Axis OfDatePart(RankedColumn column, TermInput input, DatePart part)
    {
        // The last bin and the last group are for missing dates.
        int count = CalendarTerm.CountOf(part);
        int binsInGroup = part == DatePart.Hour ? HoursInGroup : 1;
        byte BinOf(double ticks) => (byte)(double.IsNaN(ticks) ? count : CalendarTerm.PartOf(ticks, part));
        Cell CellOf(int bin) => bin < count ? Cell.Of((bin + 0.5) * CalendarTerm.TicksOf(part)) : Cell.Missing;

        int[] bins = [.. Enumerable.Range(0, count + 1)];
        return new Axis(
            input,
            BinRows(column, Array.ConvertAll(column.Values, BinOf)),
            Array.ConvertAll(bins, CellOf),
            Array.ConvertAll(bins, bin => bin / binsInGroup),
            Periods(count).Select(period => new CalendarTerm(input, part, period.First, period.Last)))
        {
            Part = part,
            Splits = [.. Periods(count / binsInGroup)],
        };
    }

    /// <summary>Every run of neighbours but the whole, the shortest first.</summary>
    private static IEnumerable<GroupRange> Periods(int count) =>
        from length in Enumerable.Range(1, count - 1)
        from first in Enumerable.Range(0, count - length + 1)
        select new GroupRange(first, first + length - 1);

    /// <summary>
    /// Ramps over 1, 2, 4, 8… bins. Long ones start at fewer places, since their neighbours are alike.
    /// </summary>
    private static IEnumerable<SimpleTerm> RampsBetween(TermInput input, double[] medians)
    {
        double[] knots = Array.FindAll(medians, median => Math.Abs(median) <= Knots.Largest(input));
        for (int length = 1; length < 2 * (knots.Length - 1); length *= 2)
        {
            int stride = Math.Max(1, length / 4);
            for (int first = 0; first + (length / 2) < knots.Length - 1; first += stride)
            {
                double high = knots[Math.Min(first + length, knots.Length - 1)];
                if (high - knots[first] >= Knots.ShortestRamp(input))
                {
                    yield return new RampTerm(input, knots[first], high);
                }
            }
        }
    }

    /// <summary>
    /// Cuts a list into runs of about equal weight. An item that outweighs a run gets one of its own, and counts as no
    /// more than that, so a column that is mostly zero still has runs to spend on its other values.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private static Range[] Cut(ReadOnlySpan<double> weights, int wanted)
    {
        double even = CappedSum(weights, double.PositiveInfinity) / wanted;
        double full = even;
        for (int pass = 0; pass < 4; pass++)
        {
            full = Math.Max(CappedSum(weights, full) / wanted, LeastBinShare * even);
        }

        List<Range> runs = [];
        int start = 0;
        double held = 0;
        for (int k = 0; k < weights.Length; k++)
        {
            held += weights[k];
            bool isLast = k + 1 == weights.Length || weights.Length <= wanted;
            if (isLast || held >= full || weights[k + 1] >= full)
            {
                runs.Add(start..(k + 1));
                (start, held) = (k + 1, 0);
            }
        }

        return [.. runs];
    }

    [MethodImpl(Jit.Hot)]
    private static double CappedSum(ReadOnlySpan<double> weights, double cap)
    {
        double sum = 0;
        foreach (double weight in weights)
        {
            sum += weight < cap ? weight : cap;
        }

        return sum;
    }

    private static double MedianOf(RankedColumn column, Range ranks)
    {
        double rest = column.Weights[ranks].Sum() / 2;
        int rank = ranks.Start.Value;
        while (rank + 1 < ranks.End.Value && rest > column.Weights[rank])
        {
            rest -= column.Weights[rank++];
        }

        return column.Values[rank];
    }

    /// <summary>The number of each item's run.</summary>
    private static int[] Number(Range[] runs)
    {
        int[] numbers = new int[runs[^1].End.Value];
        for (int run = 0; run < runs.Length; run++)
        {
            numbers.AsSpan(runs[run]).Fill(run);
        }

        return numbers;
    }

    [MethodImpl(Jit.Hot)]
    private static byte[] BinRows(RankedColumn column, byte[] binOfRank)
    {
        int[] ranks = column.Ranks;
        byte[] bins = new byte[ranks.Length];
        for (int row = 0; row < bins.Length; row++)
        {
            bins[row] = binOfRank[ranks[row]];
        }

        return bins;
    }
}
