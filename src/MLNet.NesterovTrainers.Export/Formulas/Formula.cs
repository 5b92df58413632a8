namespace MLNet.NesterovTrainers.Export.Formulas;

/// <summary>
/// A scorecard as one expression tree for each score. What a kind of factor means is settled here, once,
/// so that the formats only have to print it.
/// </summary>
internal sealed class Formula
{
    public Formula(Scorecard card)
    {
        Card = card;

        // The classes share each term's factors, so that a format can compute them once.
        Factor[][] factors = [.. card.Terms.Select(term => term.Factors.Select(ToFactor).ToArray())];
        Scores = [.. card.Biases.Select((bias, score) => new Sum(bias, ProductsOf(score, factors)))];
    }

    public Scorecard Card { get; }

    /// <summary>One for a binary model, and otherwise one for each class.</summary>
    public IReadOnlyList<Sum> Scores { get; }

    public bool IsMulticlass => Card.Classes.Count > 0;

    public bool CanBeUndefined => Scores.Any(score => score.CanBeUndefined);

    public IEnumerable<Factor> PlainFactors => Scores.SelectMany(score => score.PlainFactors);

    /// <summary>The first input of each column that the model reads.</summary>
    public IEnumerable<ScorecardInput> Columns => Card.Inputs.DistinctBy(input => input.ColumnName);

    /// <summary>The error for a model with more of something than a format can take.</summary>
    public static void RequireAtMost(int limit, int count, string things, string format, string remedy)
    {
        if (count > limit)
        {
            throw new NotSupportedException(FormattableString.Invariant(
                $"The model has {count:N0} {things}, and {format} can take {limit:N0}. {remedy}, or use WriteOnnx."));
        }
    }

    private static NotSupportedException Unknown(string what) =>
        new($"The scorecard has {what}, which this version of MLNet.NesterovTrainers.Export does not know. " +
            "Update it to the version of MLNet.NesterovTrainers.");

    private static bool CountsMissing(double whereMissing) => whereMissing switch
    {
        0 => false,
        1 => true,
        _ => throw Unknown("a condition that is partly true of a missing value"),
    };

    private Product[] ProductsOf(int score, Factor[][] factors)
    {
        return
        [
            .. Card.Terms
                .Select((term, index) => new Product(term.Weights[score], factors[index], term))
                .Where(product => product.Weight != 0),
        ];
    }

    private Factor ToFactor(ScorecardFactor factor)
    {
        if (factor.IsOpposite)
        {
            return new Opposite(ToPlainFactor(factor, 1 - factor.WhereMissing));
        }

        return ToPlainFactor(factor, factor.WhereMissing);
    }

    private Factor ToPlainFactor(ScorecardFactor factor, double whereMissing)
    {
        var whole = new Variable(Card.Inputs[factor.InputIndex], Part.Whole);
        return factor.Kind switch
        {
            ScorecardFactorKind.Ramp => new Ramp(whole, factor.Low, factor.High, whereMissing),
            ScorecardFactorKind.Line => new Line(whole, factor.Low, whereMissing),
            ScorecardFactorKind.Missing or ScorecardFactorKind.Text when whole.IsText =>
                new TextIn(whole, CountsMissing(whereMissing) ? [.. factor.Texts, ""] : factor.Texts),
            ScorecardFactorKind.Missing or ScorecardFactorKind.Number =>
                new NumberIn(whole, factor.Numbers, CountsMissing(whereMissing)),
            ScorecardFactorKind.Weekday =>
                new Between(whole with { Part = Part.Weekday }, factor.Low, factor.High, CountsMissing(whereMissing)),
            ScorecardFactorKind.Hour =>
                new Between(whole with { Part = Part.Hour }, factor.Low, factor.High, CountsMissing(whereMissing)),
            _ => throw Unknown($"a factor of the kind {factor.Kind}"),
        };
    }
}
