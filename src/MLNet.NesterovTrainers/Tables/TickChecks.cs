namespace MLNet.NesterovTrainers.Tables;

/// <summary>
/// A date or a time span may be given as its ticks. Unix seconds, 20210103 or a number of seconds are valid ticks too,
/// but of the year 1 or of a moment. This refuses such a number, unless the model's own terms lie there.
/// </summary>
internal static class TickChecks
{
    // A time span is taken to be in other units if it is under a second, and this far below all that the model knows.
    private const double FarBelow = 1000;

    // Unix times in any unit, Windows file times and digits such as 20210103 all fall outside these years.
    private static readonly double EarliestDate = new DateTime(1000, 1, 1).Ticks;
    private static readonly double LatestDate = new DateTime(3000, 1, 1).Ticks;

    // The year 9999 often stands for "never".
    private static readonly double Never = new DateTime(9999, 1, 1).Ticks;

    /// <param name="input">The input.</param>
    /// <param name="value">What the user gave.</param>
    /// <param name="factors">The model's terms of that input. They are only read if the value is odd.</param>
    public static void RequireMeant(TermInput input, object? value, IEnumerable<SimpleTerm> factors)
    {
        if (input.Kind is not (InputKind.Date or InputKind.Duration)
            || CellReading.AsNumber(value) is not double ticks
            || ticks is 0 or double.NaN)
        {
            return;
        }

        IEnumerable<double> known = factors.SelectMany(KnownTicks).Append(input.Typical?.Number ?? 0).Where(each => each != 0);
        bool isMeant = input.Kind == InputKind.Date
            ? IsUsualDate(ticks) || (known.Any(each => each <= ticks) && known.Any(each => each >= ticks))
            : Math.Abs(ticks) >= TimeSpan.TicksPerSecond || !known.All(each => Math.Abs(each) > FarBelow * Math.Abs(ticks));
        if (!isMeant)
        {
            string type = input.Kind == InputKind.Date ? nameof(DateTime) : nameof(TimeSpan);
            throw new ArgumentException(
                FormattableString.Invariant($"'{input.Name}' takes a number as ticks, and {value} cannot be meant so. ")
                + $"Give it a {type}.",
                nameof(value));
        }
    }

    private static bool IsUsualDate(double ticks) =>
        (ticks >= EarliestDate && ticks <= LatestDate) || (ticks >= Never && ticks <= DateTime.MaxValue.Ticks);

    private static IEnumerable<double> KnownTicks(SimpleTerm term) => term.Shape is { Kind: ScorecardFactorKind.Ramp } ramp
        ? [ramp.Low, ramp.High]
        : term.Shape.Values.Select(cell => cell.Number);
}
