using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>A term with its weight in a model.</summary>
internal sealed record WeightedTerm(Term Term, FeatureWeight Feature)
{
    public double Weight => Feature.Weight;
}

/// <summary>What some terms of the same one or two inputs add to a score.</summary>
internal sealed class TermSum
{
    public TermSum(WeightedTerm[] terms)
    {
        Terms = terms;
        Used = Array.FindAll(terms, each => each.Weight != 0);
        Inputs = [.. Term.InputsOf(terms.Select(each => each.Term)).DistinctBy(input => input.Identity)];
    }

    public WeightedTerm[] Terms { get; }

    /// <summary>The terms whose weight is not zero.</summary>
    public WeightedTerm[] Used { get; }

    public TermInput[] Inputs { get; }

    public TermSum Where(Func<Term, bool> includes) => new(Array.FindAll(Terms, each => includes(each.Term)));

    /// <summary>The weights that are not zero, the largest in size first.</summary>
    public IReadOnlyList<FeatureWeight> Weights() =>
        [.. Used.OrderByDescending(each => Math.Abs(each.Weight)).Select(each => each.Feature)];

    /// <summary>The cell of a value that a user gives.</summary>
    public Cell Read(TermInput input, object? value)
    {
        // Without its column, a key can still be told by the labels that its terms have.
        if (input is { Kind: InputKind.Key, Keys: null }
            && FactorsOf(input, Terms)
                .OfType<CategoryTerm>()
                .FirstOrDefault(term => term.Label.Equals(value)) is { } known)
        {
            return Cell.Of(known.Category);
        }

        TickChecks.RequireMeant(input, value, FactorsOf(input, Terms));
        return CellReading.Read(input, value);
    }

    public double At(Cell only) => At(only, only);

    /// <summary>The sum where the <see cref="Inputs"/> have these values.</summary>
    public double At(Cell first, Cell second) =>
        Used.Sum(each => each.Weight * each.Term.ValueAt(input => input.Identity == Inputs[0].Identity ? first : second));

    /// <summary>The largest sum minus the smallest. Both lie where a term bends or steps.</summary>
    public double Range()
    {
        if (Used.Length == 0)
        {
            return 0;
        }

        Cell[] seconds = Inputs is [_, var other] ? Extremes(other) : [Cell.Missing];
        double[] sums = [.. Extremes(Inputs[0]).SelectMany(first => seconds.Select(second => At(first, second)))];
        return sums.Max() - sums.Min();
    }

    private static IEnumerable<SimpleTerm> FactorsOf(TermInput input, WeightedTerm[] terms) =>
        terms.SelectMany(each => each.Term.Factors).Where(factor => factor.Input.Identity == input.Identity);

    /// <summary>Values of an input at which its terms take all the extremes that they can.</summary>
    private Cell[] Extremes(TermInput input)
    {
        if (input.Kind == InputKind.Boolean && !FactorsOf(input, Terms).OfType<OtherTerm>().Any())
        {
            return [Cell.Of(false), Cell.Of(true)];
        }

        Cell[] points = [.. FactorsOf(input, Used).SelectMany(factor => factor.ProbePoints(step: 1)).Distinct()];

        // Beyond those are the level ends of a quantity, or a category that is longer than all that are known.
        Cell[] beyond = input.IsQuantity
            ? [Cell.Of(Math.BitDecrement(double.MaxValue)), Cell.Of(Math.BitIncrement(double.MinValue))]
            : [Cell.Of(new string('?', 1 + points.Select(cell => cell.Text.Length).DefaultIfEmpty().Max()))];
        return [Cell.Missing, .. beyond, .. points];
    }
}
