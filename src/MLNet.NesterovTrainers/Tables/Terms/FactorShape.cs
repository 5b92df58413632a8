namespace MLNet.NesterovTrainers.Tables;

/// <summary>
/// A plain term in the words of <see cref="ScorecardFactorKind"/>, which has fewer kinds than a table has terms.
/// </summary>
/// <param name="Kind">The formula.</param>
/// <param name="Low">Where a ramp starts, where a line is zero, or the first weekday or hour.</param>
/// <param name="High">Where a ramp ends, or the last weekday or hour.</param>
internal sealed record FactorShape(ScorecardFactorKind Kind, double Low = 0, double High = 0)
{
    /// <summary>The values at which the formula is 1. None of them is missing.</summary>
    public IReadOnlyList<Cell> Values { get; private init; } = [];

    /// <summary>Whether the term is one minus the formula.</summary>
    public bool IsComplement { get; init; }

    /// <summary>1 for some values of an input, of which there may be none.</summary>
    public static FactorShape OneOf(TermInput input, IEnumerable<Cell> values)
    {
        Cell[] present = [.. values.Where(value => !value.IsMissing)];
        ScorecardFactorKind kind = input.Kind == InputKind.Text ? ScorecardFactorKind.Text : ScorecardFactorKind.Number;
        return new FactorShape(present.Length > 0 ? kind : ScorecardFactorKind.Missing) { Values = present };
    }
}
