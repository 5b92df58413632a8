namespace MLNet.NesterovTrainers.Tables;

/// <summary>1 for one category.</summary>
/// <param name="Input">A text, a Boolean or a key.</param>
/// <param name="Category">Its <see cref="Cell.Text"/>. The empty one is a missing value.</param>
internal sealed record CategoryTerm(TermInput Input, string Category) : SimpleTerm(Input)
{
    /// <summary>What users call the category. Only a key's differs from <see cref="Category"/>.</summary>
    public string Label { get; init; } = Category;

    /// <summary>Another text that counts as this category. Models of 0.3.0 take "(missing)" to be missing.</summary>
    public string? Synonym { get; init; }

    public override string Name => Category.Length == 0 ? $"{Input.Name} missing" : $"{Input.Name} = {Label}";

    public override string OppositeCondition => this switch
    {
        { Input.Kind: InputKind.Boolean } => $"{Input.Name} = {Category != bool.TrueString}",
        { Category: "" } => $"{Input.Name} not missing",
        _ => $"{Input.Name} is not {Label}",
    };

    public override Trend Trend => Category == Input.CategoryOf(false) ? Trend.Falling : Trend.Rising;

    public override double ValueAt(Cell cell) => cell.Text == Category || cell.Text == Synonym ? 1 : 0;
}

/// <summary>
/// 1 for every category that has no term of its own: rare ones, unseen ones, and perhaps the missing one.
/// </summary>
/// <param name="Input">A text, a Boolean or a key.</param>
/// <param name="Known">The <see cref="Cell.Text"/> of each category that has a term.</param>
internal sealed record OtherTerm(TermInput Input, IReadOnlySet<string> Known) : SimpleTerm(Input)
{
    public override string Name => $"{Input.Name} = (other)";

    public override string OppositeCondition => $"{Input.Name} is not (other)";

    // This stands for a Boolean's rare value if that was mapped to a key, or in a model of 0.3.0.
    public override Trend Trend =>
        Input.CategoryOf(true) is { } category && Known.Contains(category) ? Trend.Falling : Trend.Rising;

    public override double ValueAt(Cell cell) => Known.Contains(cell.Text) ? 0 : 1;
}
