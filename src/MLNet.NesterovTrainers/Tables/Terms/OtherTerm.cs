namespace MLNet.NesterovTrainers.Tables;

/// <summary>1 for every category but the known ones: rare ones, unseen ones, and perhaps the missing one.</summary>
/// <param name="Input">A text, a Boolean or a key. On a scorecard it may be a number that serves as categories.</param>
/// <param name="Known">In a table, each category that has a term.</param>
internal sealed record OtherTerm(TermInput Input, IReadOnlySet<Cell> Known) : SimpleTerm(Input)
{
    public override FactorShape Shape => FactorShape.OneOf(Input, KnownInOrder) with { IsComplement = true };

    public override string[] Fields => ["Other", TermLines.JoinList(KnownInOrder.Select(cell => cell.Text))];

    protected override string PlainName => $"{Input.Name} = (other)";

    protected override string OppositeCondition => $"{Input.Name} is not (other)";

    // This stands for a Boolean's rare value if that was mapped to a key, or in a model of 0.3.0.
    protected override Trend PlainTrend =>
        Input.CategoryOf(true) is { } category && Known.Contains(Cell.Of(category)) ? Trend.Falling : Trend.Rising;

    protected override double UsualMissing => At(Cell.Missing);

    private IEnumerable<Cell> KnownInOrder =>
        Known.OrderBy(cell => cell.Number).ThenBy(cell => cell.Text, StringComparer.Ordinal);

    public static OtherTerm Read(TermInput input, string[] fields) =>
        new(input, TermLines.SplitList(fields[0]).Select(Cell.Of).ToHashSet());

    /// <summary>Models before 0.5.0 do not store the known categories. They are those that have a term.</summary>
    public static Term[] WithKnownCategories(Term[] terms)
    {
        ILookup<TermInput, CategoryTerm> categories = terms.OfType<CategoryTerm>().ToLookup(term => term.Input);
        HashSet<Cell> KnownOf(TermInput input) =>
        [
            .. categories[input].Select(term => Cell.Of(term.Category)),
            .. categories[input].Where(term => term.WhereMissing == 1).Select(_ => Cell.Missing),
        ];

        return Array.ConvertAll(
            terms, term => term is OtherTerm { Known.Count: 0 } other ? other with { Known = KnownOf(other.Input) } : term);
    }

    public override IEnumerable<Cell> ProbePoints(double step) => KnownInOrder;

    protected override double At(Cell cell) => Known.Contains(cell) ? 0 : 1;
}
