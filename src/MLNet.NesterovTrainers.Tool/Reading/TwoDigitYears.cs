namespace MLNet.NesterovTrainers.Tool;

/// <summary>Chooses the centuries of a column's two-digit years, so that no break runs through its dates.</summary>
internal static class TwoDigitYears
{
    // The calendar repeats after this many years, so a date stays valid when it is moved by them.
    private const int Cycle = 400;

    public static bool AreIn(string cell, DateOrder order) =>
        DateSpelling.Parse(cell, order) != DateSpelling.Parse(cell, order, DateSpelling.UsualLastYear + Cycle);

    /// <summary>The last year that two digits mean in a column.</summary>
    /// <param name="shortYears">The years that have two digits, in any century.</param>
    /// <param name="fullYears">The years that are written in full.</param>
    public static int LastYear(IEnumerable<int> shortYears, IEnumerable<int> fullYears)
    {
        // Years in full show where the others lie, but for stand-ins such as 1 and 9999.
        int[] anchors = [.. fullYears.Where(year => year is > 1000 and < 3000).Order()];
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
}
