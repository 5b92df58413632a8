namespace MLNet.NesterovTrainers.Tables;

/// <summary>A term with its weight in a model.</summary>
internal sealed record WeightedTerm(Term Term, FeatureWeight Feature)
{
    public double Weight => Feature.Weight;
}

/// <summary>What some terms of the same one or two inputs add to a score.</summary>
internal sealed class TermSum
{
    private readonly InputKey _first;

    public TermSum(WeightedTerm[] terms)
    {
        Terms = terms;
        Used = Array.FindAll(terms, each => each.Weight != 0);
        Inputs = [.. terms.SelectMany(each => each.Term.Factors).Select(factor => factor.Input).DistinctBy(KeyOf)];
        _first = Inputs.Length > 0 ? KeyOf(Inputs[0]) : default;
    }

    public WeightedTerm[] Terms { get; }

    /// <summary>The terms whose weight is not zero.</summary>
    public WeightedTerm[] Used { get; }

    public TermInput[] Inputs { get; }

    /// <summary>Two tables that were concatenated may both have an input, each with an instance of its own.</summary>
    public static InputKey KeyOf(TermInput input) => new(input.Column, input.Slot, input.Kind);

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

        return CellReading.Read(input, value);
    }

    public double At(Cell only) => At(only, only);

    /// <summary>The sum where the <see cref="Inputs"/> have these values.</summary>
    public double At(Cell first, Cell second) =>
        Used.Sum(each => each.Weight * each.Term.ValueAt(input => KeyOf(input) == _first ? first : second));

    /// <summary>The largest sum minus the smallest. Both lie where a term bends or steps.</summary>
    public double Range()
    {
        if (Used.Length == 0)
        {
            return 0;
        }

        Cell[] seconds = Inputs is [_, var other] ? TellingCells(other) : [Cell.Missing];
        double[] sums = [.. TellingCells(Inputs[0]).SelectMany(first => seconds.Select(second => At(first, second)))];
        return sums.Max() - sums.Min();
    }

    private static IEnumerable<SimpleTerm> FactorsOf(TermInput input, WeightedTerm[] terms) =>
        terms.SelectMany(each => each.Term.Factors)
            .Where(factor => KeyOf(factor.Input) == KeyOf(input))
            .Select(factor => factor is OppositeTerm opposite ? opposite.Of : factor);

    /// <summary>Values of an input at which its terms take all the extremes that they can.</summary>
    private Cell[] TellingCells(TermInput input)
    {
        SimpleTerm[] factors = [.. FactorsOf(input, Terms)];
        if (input.Kind == InputKind.Boolean && !factors.OfType<OtherTerm>().Any())
        {
            return [Cell.Of(false), Cell.Of(true)];
        }

        if (!input.IsQuantity)
        {
            string[] known = [.. factors.OfType<CategoryTerm>().Select(term => term.Category)];
            string unknown = new('?', 1 + known.Select(category => category.Length).DefaultIfEmpty().Max());
            return [Cell.Missing, Cell.Of(unknown), .. known.Distinct().Select(Cell.Of)];
        }

        // The neighbours of a special value stand for the ramps there, and the outer two for the level ends.
        List<double> numbers = [double.NaN, Math.BitDecrement(double.MaxValue), Math.BitIncrement(double.MinValue)];
        foreach (SimpleTerm factor in FactorsOf(input, Used))
        {
            numbers.AddRange(factor switch
            {
                RampTerm ramp => [ramp.Low, ramp.High, Math.BitDecrement(ramp.Low), Math.BitIncrement(ramp.High)],
                ValueTerm term => [term.Value],
                CalendarTerm => Enumerable.Range(1, 7 * 24).Select(hour => (double)hour * TimeSpan.TicksPerHour),
                _ => [],
            });
        }

        return [.. numbers.Distinct().Select(Cell.Of)];
    }

    internal readonly record struct InputKey(string Column, int? Slot, InputKind Kind);
}
