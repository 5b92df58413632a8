namespace MLNet.NesterovTrainers.Export.Cards;

/// <summary>What every format asks of a card. A score goes by its place in the card's biases.</summary>
internal static class CardParts
{
    public static bool IsMulticlass(this Scorecard card) => card.Classes.Count > 0;

    public static bool HasText(this Scorecard card) => card.Texts.Length > 0;

    /// <summary>Whether a term counts something in a free text. Such a term is never a pair.</summary>
    public static bool IsOfText(this ScorecardTerm term) =>
        term.First.Kind is ScorecardFactorKind.Word or ScorecardFactorKind.Piece or ScorecardFactorKind.Symbol;

    /// <summary>The first input of each column that the model reads.</summary>
    public static IEnumerable<ScorecardInput> Columns(this Scorecard card) =>
        card.Inputs.DistinctBy(input => input.ColumnName);

    public static ScorecardInput InputOf(this Scorecard card, ScorecardFactor factor) => card.Inputs[factor.InputIndex];

    /// <summary>The terms that have a weight in a score. The others are left out, since 0 times NaN is NaN.</summary>
    public static IEnumerable<ScorecardTerm> TermsOf(this Scorecard card, int score) =>
        card.Terms.Where(term => term.Weights[score] != 0);

    public static IEnumerable<ScorecardFactor> Factors(this IEnumerable<ScorecardTerm> terms) =>
        terms.SelectMany(term => term.Factors);

    /// <summary>Whether the sum of these terms can be NaN, which SQL calls NULL.</summary>
    public static bool CanBeUndefined(this IEnumerable<ScorecardTerm> terms) =>
        terms.Factors().Any(factor => factor.Kind == ScorecardFactorKind.Line);

    /// <summary>The value for a missing input before IsOpposite is applied, which the formats do last.</summary>
    public static double PlainWhereMissing(this ScorecardFactor factor) =>
        factor.IsOpposite ? 1 - factor.WhereMissing : factor.WhereMissing;

    /// <summary>For a factor that is 0 or 1: whether its condition is true of a missing input.</summary>
    public static bool CountsMissing(this ScorecardFactor factor) => factor.PlainWhereMissing() switch
    {
        0 => false,
        1 => true,
        _ => throw new NotSupportedException("A condition cannot be exported if it is partly true of a missing value."),
    };

    /// <summary>The ticks of a day or an hour, and how many make a cycle. Null if the factor reads neither.</summary>
    public static (long Ticks, int Count)? Period(this ScorecardFactor factor) => factor.Kind switch
    {
        ScorecardFactorKind.Weekday => (TimeSpan.TicksPerDay, 7),
        ScorecardFactorKind.Hour => (TimeSpan.TicksPerHour, 24),
        _ => null,
    };

    public static bool Is<T>(this ScorecardInput input) => input.ValueType == typeof(T);

    public static bool IsDate(this ScorecardInput input) => input.Is<DateTime>() || input.Is<DateTimeOffset>();
}
