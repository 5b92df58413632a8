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
    public override FactorShape Shape =>
        new(Part == DatePart.Hour ? ScorecardFactorKind.Hour : ScorecardFactorKind.Weekday, First, Last);

    public override string[] Fields => ["Calendar", Part.ToString(), ValueText.Of(First), ValueText.Of(Last)];

    public override StockStep[] StockSteps =>
    [
        new ExpressionStep(FormattableString.Invariant($"floor(x / {TicksOf(Part)}d) % {CountOf(Part)}")),
        new RescaleStep(First - 0.5, Last + 0.5),
        new ExpressionStep("x > 0 && x < 1 ? 1f : 0f"),
    ];

    protected override string PlainName => $"{Input.Name} {Period}";

    protected override string OppositeCondition => $"{Input.Name} not {Period}";

    protected override Trend PlainTrend => Trend.Bump;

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

    public static CalendarTerm Read(TermInput input, string[] fields) =>
        new(input, Enum.Parse<DatePart>(fields[0]), (int)ValueText.Parse(fields[1]), (int)ValueText.Parse(fields[2]));

    // Every hour of a week, because a pair may join this term to the other part of the same date.
    public override IEnumerable<Cell> ProbePoints(double step) =>
        Enumerable.Range(1, 7 * 24).Select(hour => Cell.Of((double)hour * TimeSpan.TicksPerHour));

    protected override double At(Cell cell)
    {
        double part = PartOf(cell.Number, Part);
        return part >= First && part <= Last ? 1 : 0;
    }

    private static DayOfWeek DayOf(int weekday) => (DayOfWeek)((weekday + 1) % 7);
}
