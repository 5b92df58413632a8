namespace MLNet.NesterovTrainers.Tables;

/// <summary>One minus a term: a falling ramp, or "is not". It serves only as a factor of a pair.</summary>
internal sealed record OppositeTerm(SimpleTerm Of) : SimpleTerm(Of.Input)
{
    public override string Name => Of.OppositeCondition;

    public override string OppositeCondition => Of.Condition;

    public override Trend Trend => Of.Trend switch
    {
        Trend.Rising => Trend.Falling,
        Trend.Falling => Trend.Rising,
        _ => Trend.Bump,
    };

    public override double ValueAt(Cell cell) => 1 - Of.ValueAt(cell);
}

/// <summary>
/// The product of two terms, which is near 1 where both are. A factor is any simple term but <see cref="OtherTerm"/>,
/// or its opposite; a category must also have a term of its own in the table. The inputs differ, except for the
/// weekday and the hour of one date.
/// </summary>
internal sealed record PairTerm(SimpleTerm First, SimpleTerm Second) : Term
{
    public override string Name => $"{First.Condition} and {Second.Condition}";

    public override IReadOnlyList<SimpleTerm> Factors => [First, Second];
}
