namespace MLNet.NesterovTrainers.Tool;

/// <summary>Computes a factor of a card, by the formulas that <see cref="ScorecardFactorKind"/> states.</summary>
internal static class FactorFormula
{
    /// <summary>Whether the factor counts something in a free text. Only the card can compute such a one.</summary>
    public static bool IsOfWords(this ScorecardFactor factor) =>
        factor.Kind is ScorecardFactorKind.Word or ScorecardFactorKind.Piece or ScorecardFactorKind.Symbol;

    public static bool IsOfCalendar(this ScorecardFactor factor) =>
        factor.Kind is ScorecardFactorKind.Weekday or ScorecardFactorKind.Hour;

    /// <param name="factor">Any but one of words.</param>
    /// <param name="value">A value of a <see cref="Column"/>. A date may also be given as its ticks, a Double.</param>
    public static double ValueAt(this ScorecardFactor factor, object value)
    {
        if (Column.IsMissing(value))
        {
            return factor.WhereMissing;
        }

        double x = Column.QuantityOf(value);
        double plain = factor.Kind switch
        {
            ScorecardFactorKind.Ramp => Math.Clamp((x - factor.Low) / (factor.High - factor.Low), 0, 1),
            ScorecardFactorKind.Line => x - factor.Low,
            ScorecardFactorKind.Missing => 0,
            ScorecardFactorKind.Number => factor.Numbers.Contains(x) ? 1 : 0,
            ScorecardFactorKind.Text => factor.Texts.Contains((string)value) ? 1 : 0,
            ScorecardFactorKind.Weekday => Within(factor, Math.Floor(x / TimeSpan.TicksPerDay) % 7),
            ScorecardFactorKind.Hour => Within(factor, Math.Floor(x / TimeSpan.TicksPerHour) % 24),
            _ => throw new InvalidOperationException($"A factor of the kind {factor.Kind} cannot be plotted."),
        };
        return factor.IsOpposite ? 1 - plain : plain;
    }

    private static double Within(ScorecardFactor factor, double x) => x >= factor.Low && x <= factor.High ? 1 : 0;
}
