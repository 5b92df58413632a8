namespace MLNet.NesterovTrainers.Tables;

/// <summary>A part of a date that comes round again. The names are stored in users' models.</summary>
internal enum DatePart
{
    /// <summary>From 0 for Monday to 6 for Sunday.</summary>
    Weekday,

    /// <summary>From 0 to 23.</summary>
    Hour,
}

/// <summary>1 where a date's weekday or hour is from First to Last, both included. 0 for a missing date.</summary>
internal sealed record CalendarTerm(TermInput Input, DatePart Part, int First, int Last) : SimpleTerm(Input)
{
    public override string Name => $"{Input.Name} {Period}";

    public override string OppositeCondition => $"{Input.Name} not {Period}";

    public override Trend Trend => Trend.Bump;

    private string Period
    {
        get
        {
            if (Part == DatePart.Hour)
            {
                return FormattableString.Invariant($"at {First:00}:00 to {Last:00}:59");
            }

            return First == Last ? $"on {DayOf(First)}" : $"on {DayOf(First)} to {DayOf(Last)}";
        }
    }

    /// <summary>The ticks of one day, or of one hour.</summary>
    public static long TicksOf(DatePart part) => part == DatePart.Hour ? TimeSpan.TicksPerHour : TimeSpan.TicksPerDay;

    /// <summary>The days of a week, or the hours of a day.</summary>
    public static int CountOf(DatePart part) => part == DatePart.Hour ? 24 : 7;

    /// <summary>A date's weekday or hour, or NaN for a missing date. The day of tick 0 was a Monday.</summary>
    public static double PartOf(double ticks, DatePart part) => Math.Floor(ticks / TicksOf(part)) % CountOf(part);

    public override double ValueAt(Cell cell)
    {
        double part = PartOf(cell.Number, Part);
        return part >= First && part <= Last ? 1 : 0;
    }

    private static DayOfWeek DayOf(int weekday) => (DayOfWeek)((weekday + 1) % 7);
}
