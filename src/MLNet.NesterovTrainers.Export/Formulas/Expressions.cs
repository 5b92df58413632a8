namespace MLNet.NesterovTrainers.Export.Formulas;

/// <summary>What a <see cref="Variable"/> takes from its input.</summary>
internal enum Part
{
    /// <summary>The text, or the number that <see cref="ScorecardInput"/> describes.</summary>
    Whole,

    /// <summary>From 0 for Monday to 6 for Sunday.</summary>
    Weekday,

    /// <summary>From 0 to 23.</summary>
    Hour,
}

/// <summary>A leaf of the tree: a text or a double that is read from one input, and may be missing.</summary>
internal sealed record Variable(ScorecardInput Input, Part Part)
{
    public bool IsText => Input.ValueType == typeof(string);

    public bool IsSingle => Input.ValueType == typeof(float);

    public bool IsBoolean => Input.ValueType == typeof(bool);

    public bool IsDate => Input.ValueType == typeof(DateTime) || Input.ValueType == typeof(DateTimeOffset);

    public bool IsTimeSpan => Input.ValueType == typeof(TimeSpan);

    /// <summary>The ticks of a day or an hour, and how many of them come before the count starts again.</summary>
    public (long Ticks, int Count) Period =>
        Part == Part.Hour ? (TimeSpan.TicksPerHour, 24) : (TimeSpan.TicksPerDay, 7);
}

/// <summary>A function of one variable. Each format is a printer of these six kinds.</summary>
internal abstract record Factor(Variable Of);

/// <summary>0 up to Low, 1 from High on, and a straight line between.</summary>
internal sealed record Ramp(Variable Of, double Low, double High, double WhereMissing) : Factor(Of);

/// <summary>The variable minus Zero. It can be infinite, and WhereMissing can be NaN.</summary>
internal sealed record Line(Variable Of, double Zero, double WhereMissing) : Factor(Of);

/// <summary>1 if the variable is one of the numbers, of which there may be none; otherwise 0.</summary>
internal sealed record NumberIn(Variable Of, IReadOnlyList<double> Numbers, bool OrMissing) : Factor(Of);

/// <summary>1 if the variable is from First to Last, both included; otherwise 0.</summary>
internal sealed record Between(Variable Of, double First, double Last, bool OrMissing) : Factor(Of);

/// <summary>1 if the variable is one of the texts; otherwise 0. A missing text is the empty one.</summary>
internal sealed record TextIn(Variable Of, IReadOnlyList<string> Texts) : Factor(Of);

/// <summary>One minus a factor.</summary>
internal sealed record Opposite(Factor Factor) : Factor(Factor.Of);

/// <summary>A weight that is not zero, times the one or two factors of a term of the card.</summary>
internal sealed record Product(double Weight, IReadOnlyList<Factor> Factors, ScorecardTerm Term);

/// <summary>The root of the tree: one score.</summary>
internal sealed record Sum(double Bias, IReadOnlyList<Product> Products)
{
    /// <summary>Every factor, with an opposite replaced by what it is the opposite of.</summary>
    public IEnumerable<Factor> PlainFactors =>
        Products.SelectMany(product => product.Factors).Select(factor => (factor as Opposite)?.Factor ?? factor);

    /// <summary>Whether the score can be NaN, which SQL calls NULL.</summary>
    public bool CanBeUndefined => PlainFactors.OfType<Line>().Any();
}
