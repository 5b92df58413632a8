using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>The function that a <see cref="ScorecardFactor"/> applies to its input, with the same members.</summary>
internal sealed record Formula(ScorecardFactorKind Kind)
{
    public double Low { get; init; }

    public double High { get; init; }

    public IReadOnlyList<double> Numbers { get; init; } = [];

    public IReadOnlyList<string> Texts { get; init; } = [];

    public bool IsOpposite { get; init; }

    public double WhereMissing { get; init; }

    /// <summary>1 for some values, of which none is missing. There may be none.</summary>
    public static Formula OneOf(IReadOnlyList<Cell> values) => values switch
    {
        [] => new Formula(ScorecardFactorKind.Missing),
        [{ Text: "" }, ..] => new Formula(ScorecardFactorKind.Number) { Numbers = [.. values.Select(x => x.Number)] },
        _ => new Formula(ScorecardFactorKind.Text) { Texts = [.. values.Select(x => x.Text)] },
    };

    /// <summary>One minus this, also where the input is missing.</summary>
    public Formula Opposite() => this with { IsOpposite = !IsOpposite, WhereMissing = 1 - WhereMissing };

    /// <param name="cell">A value as <see cref="InputValues"/> reads it.</param>
    public double ValueAt(Cell cell)
    {
        if (InputValues.IsMissing(cell))
        {
            return WhereMissing;
        }

        double value = Kind switch
        {
            ScorecardFactorKind.Ramp => Math.Clamp((cell.Number - Low) / (High - Low), 0, 1),
            ScorecardFactorKind.Line => cell.Number - Low,
            ScorecardFactorKind.Missing => 0,
            ScorecardFactorKind.Number => Numbers.Contains(cell.Number) ? 1 : 0,
            ScorecardFactorKind.Text => Texts.Contains(cell.Text) ? 1 : 0,
            ScorecardFactorKind.Weekday => InPeriod(CalendarTerm.PartOf(cell.Number, DatePart.Weekday)),
            ScorecardFactorKind.Hour => InPeriod(CalendarTerm.PartOf(cell.Number, DatePart.Hour)),
            _ => throw new InvalidOperationException($"The kind {Kind} has no formula."),
        };
        return IsOpposite ? 1 - value : value;
    }

    private double InPeriod(double part) => part >= Low && part <= High ? 1 : 0;
}
