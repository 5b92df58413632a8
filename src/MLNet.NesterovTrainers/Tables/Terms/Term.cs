namespace MLNet.NesterovTrainers.Tables;

/// <summary>
/// Says what one feature of FeaturizeTable is, or one line of a scorecard. Terms are plain data, and are stored with
/// the model. Names are made from them, and never parsed. Whatever else computes a feature is tested against
/// <see cref="ValueAt(Func{TermInput, Cell})"/>.
/// </summary>
internal abstract record Term
{
    public abstract string Name { get; }

    /// <summary>The one or two terms whose product this is.</summary>
    public abstract IReadOnlyList<SimpleTerm> Factors { get; }

    /// <summary>The inputs of some terms, each once.</summary>
    public static TermInput[] InputsOf(IEnumerable<Term> terms) =>
        [.. terms.SelectMany(term => term.Factors).Select(factor => factor.Input).Distinct()];

    /// <summary>The product of one or two factors.</summary>
    public static Term Of(IReadOnlyList<SimpleTerm> factors) =>
        factors is [var first, var second] ? new PairTerm(first, second) : factors.Single();

    public double ValueAt(Func<TermInput, Cell> row)
    {
        double product = 1;
        foreach (SimpleTerm factor in Factors)
        {
            product *= factor.ValueAt(row(factor.Input));
        }

        return product;
    }

    public sealed override string ToString() => Name;
}

/// <summary>
/// The product of two terms, which is near 1 where both are. The inputs differ, except for the weekday and the hour of
/// one date.
/// </summary>
internal sealed record PairTerm(SimpleTerm First, SimpleTerm Second) : Term
{
    public override string Name => $"{First.Condition} and {Second.Condition}";

    public override IReadOnlyList<SimpleTerm> Factors => [First, Second];
}
