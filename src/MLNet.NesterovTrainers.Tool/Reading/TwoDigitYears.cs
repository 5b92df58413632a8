namespace MLNet.NesterovTrainers.Tool;

/// <summary>Chooses the centuries of a column's two-digit years, so that no break runs through its dates.</summary>
internal static class TwoDigitYears
{
    // The calendar repeats after this many years, so a date stays valid when it is moved by them.
    private const int Cycle = 400;

    public static bool AreIn(string cell, DateOrder order) =>
        DateSpelling.Parse(cell, order) != DateSpelling.Parse(cell, order, DateSpelling.UsualLastYear + Cycle);

    /// <summary>The last of the hundred years that have some years in their middle.</summary>
    public static int LastYearAround(IEnumerable<int> years)
    {
        int[] sorted = WithoutStandIns(years);
        if (sorted.Length == 0)
        {
            return DateSpelling.UsualLastYear;
        }

        // Next year's file will have later dates, so the years that are not in use are shared between both ends.
        int spareYears = 99 - (sorted[^1] - sorted[0]);
        return spareYears >= 0 ? sorted[^1] + ((spareYears + 1) / 2) : sorted[sorted.Length / 2] + 50;
    }

    /// <summary>The last year that two digits mean in a column.</summary>
    /// <param name="shortYears">The years that have two digits, in any century.</param>
    /// <param name="fullYears">The years that are written in full.</param>
    public static int LastYear(IEnumerable<int> shortYears, IEnumerable<int> fullYears)
    {
        // Years in full show where the others lie.
        int[] anchors = WithoutStandIns(fullYears);
        if (anchors.Length > 0)
        {
            return anchors[anchors.Length / 2] + 50;
        }

        // On a dial of 100 years, the range ends where the widest gap begins.
        int[] dial = [.. shortYears.Select(year => year % 100).Distinct().Order()];
        int[] next = [.. dial[1..], dial[0] + 100];
        int last = dial.Zip(next).MaxBy(gap => gap.Second - gap.First).First;
        return 2000 + last <= DateSpelling.UsualLastYear ? 2000 + last : 1900 + last;
    }

    /// <summary>The years in order, but for those that stand for "unknown" or "never", such as 1 and 9999.</summary>
    private static int[] WithoutStandIns(IEnumerable<int> years) =>
        [.. years.Where(year => year is > 1000 and < 3000).Order()];
}
