namespace MLNet.NesterovTrainers.Tables;

/// <summary>How a term moves as its input grows. A rule on the sign of an input needs that.</summary>
internal enum Trend
{
    /// <summary>It never falls. A category and a missing value count as this too: the sign is their weight's.</summary>
    Rising,

    /// <summary>It never rises.</summary>
    Falling,

    /// <summary>It rises and falls, so with any weight the score does both.</summary>
    Bump,
}

/// <summary>
/// Says what one feature of FeaturizeTable is. Terms are plain data, and are stored with the model.
/// Names are made from them, and never parsed. Whatever else computes a feature is tested against
/// <see cref="ValueAt(Func{TermInput, Cell})"/>.
/// </summary>
internal abstract record Term
{
    public abstract string Name { get; }

    /// <summary>The one or two terms whose product this is.</summary>
    public abstract IReadOnlyList<SimpleTerm> Factors { get; }

    /// <summary>The feature's value for a row, from 0 to 1.</summary>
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

/// <summary>A term of one input.</summary>
internal abstract record SimpleTerm(TermInput Input) : Term
{
    public sealed override IReadOnlyList<SimpleTerm> Factors => [this];

    public abstract Trend Trend { get; }

    /// <summary>In words, where it is near 1. The name of a pair has this for each factor.</summary>
    public virtual string Condition => Name;

    /// <summary>In words, where it is near 0.</summary>
    public abstract string OppositeCondition { get; }

    /// <summary>The feature's value, from 0 to 1.</summary>
    public abstract double ValueAt(Cell cell);
}
