namespace MLNet.NesterovTrainers.Tables;

/// <summary>
/// Says what one feature of FeaturizeTable is, or one line of a scorecard. Terms are plain data, and are stored with
/// the model. Names are made from them, and never parsed. Whatever else computes a feature is tested against
/// <see cref="ValueAt(Func{TermInput, Cell})"/>.
/// </summary>
internal abstract record Term
{
    public abstract string Name { get; }

    /// <summary>A table's feature is the term times this. It is 1 unless the table has free text.</summary>
    public float Scale { get; init; } = 1;

    /// <summary>The one or two terms whose product this is.</summary>
    public abstract IReadOnlyList<SimpleTerm> Factors { get; }

    /// <summary>The inputs of some terms, each once.</summary>
    public static TermInput[] InputsOf(IEnumerable<Term> terms)
    {
        // Words come by the hundred thousand, so a simple term is spared its list of factors, and most of them a hash.
        HashSet<TermInput> inputs = [];
        TermInput? latest = null;
        foreach (Term term in terms)
        {
            if (term is not SimpleTerm simple)
            {
                inputs.UnionWith(term.Factors.Select(factor => factor.Input));
            }
            else if (simple.Input != latest)
            {
                latest = simple.Input;
                inputs.Add(latest);
            }
        }

        return [.. inputs];
    }

    /// <summary>The product of one or two factors.</summary>
    public static Term Of(IReadOnlyList<SimpleTerm> factors) =>
        factors is [var first, var second] ? new PairTerm(first, second) : factors.Single();

    /// <summary>The feature's value for a row.</summary>
    public double ValueAt(Func<TermInput, Cell> row)
    {
        double product = Scale;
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
