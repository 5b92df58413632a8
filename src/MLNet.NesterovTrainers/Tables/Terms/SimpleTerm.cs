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
/// A term of one input. Each kind is one subclass, which holds its value, its name, its stored fields, its probe points
/// and its stock steps. A subclass describes the plain term, and <see cref="IsOpposite"/> is applied here.
/// </summary>
internal abstract record SimpleTerm(TermInput Input) : Term
{
    /// <summary>Whether it is one minus the plain term: a falling ramp, or "is not".</summary>
    public bool IsOpposite { get; init; }

    /// <summary>
    /// The plain term's value where the input is missing, if that is not its kind's usual one. A step before the table,
    /// such as ReplaceMissingValues, can make it so.
    /// </summary>
    public double? UnusualMissing { get; init; }

    /// <summary>The plain term's value where the input is missing.</summary>
    public double WhereMissing => UnusualMissing ?? UsualMissing;

    public sealed override IReadOnlyList<SimpleTerm> Factors => [this];

    public sealed override string Name => IsOpposite ? OppositeCondition : PlainName;

    /// <summary>In words, where it is near 1. The name of a pair has this for each factor.</summary>
    public string Condition => IsOpposite ? OppositeCondition : PlainCondition;

    public Trend Trend => IsOpposite ? Compose(PlainTrend, Trend.Falling) : PlainTrend;

    /// <summary>The plain term as a scorecard shows it to users.</summary>
    public abstract FactorShape Shape { get; }

    /// <summary>What a saved model stores: the kind's name in <see cref="TermKinds"/>, and up to three fields.</summary>
    public abstract string[] Fields { get; }

    /// <summary>What turns a copy of a quantity into the plain term. A category is looked up instead.</summary>
    public virtual StockStep[] StockSteps => throw new NotSupportedException($"'{Name}' has no stock steps.");

    protected abstract string PlainName { get; }

    protected virtual string PlainCondition => PlainName;

    /// <summary>In words, where the plain term is near 0.</summary>
    protected abstract string OppositeCondition { get; }

    protected virtual Trend PlainTrend => Trend.Rising;

    protected virtual double UsualMissing => 0;

    /// <summary>The trend of a function of a function.</summary>
    public static Trend Compose(Trend inner, Trend outer)
    {
        if (inner == Trend.Bump || outer == Trend.Bump)
        {
            return Trend.Bump;
        }

        return inner == outer ? Trend.Rising : Trend.Falling;
    }

    public double ValueAt(Cell cell)
    {
        double plain = cell.IsMissing ? WhereMissing : At(cell);
        return IsOpposite ? 1 - plain : plain;
    }

    /// <summary>Values of the input where the term bends or steps, and some on either side.</summary>
    /// <param name="step">How far from its zero to probe a term that has no bends.</param>
    public abstract IEnumerable<Cell> ProbePoints(double step);

    public SimpleTerm Opposite() => this with { IsOpposite = !IsOpposite };

    public SimpleTerm Plain() => IsOpposite ? Opposite() : this;

    /// <summary>The same term with this value where its input is missing.</summary>
    public SimpleTerm WithMissing(double value)
    {
        double plain = IsOpposite ? 1 - value : value;
        return this with { UnusualMissing = plain.Equals(UsualMissing) ? null : plain };
    }

    /// <summary>The same function of another input, whose missing values count as a replacement.</summary>
    public SimpleTerm On(TermInput input, Cell replacement)
    {
        SimpleTerm plain = Plain();
        return (plain with { Input = input }).WithMissing(plain.ValueAt(replacement)) with { IsOpposite = IsOpposite };
    }

    /// <summary>The plain term at a value that is not missing.</summary>
    protected abstract double At(Cell cell);
}
