using System.Globalization;

namespace MLNet.NesterovTrainers.Tables;

/// <summary>1 for one category.</summary>
/// <param name="Input">A text, a Boolean or a key.</param>
/// <param name="Category">Its <see cref="Cell.Text"/>. The empty one is a missing value.</param>
internal sealed record CategoryTerm(TermInput Input, string Category) : SimpleTerm(Input)
{
    /// <summary>What users call the category. A key's differs from <see cref="Category"/>. Empty is missing.</summary>
    public string Label { get; init; } = Category;

    public override FactorShape Shape => FactorShape.OneOf(Input, [Cell.Of(Category)]);

    public override string[] Fields => ["Category", Category, Label];

    protected override string PlainName => Label.Length == 0 ? $"{Input.Name} missing" : $"{Input.Name} = {Label}";

    protected override string OppositeCondition => this switch
    {
        { Input.Kind: InputKind.Boolean } => $"{Input.Name} = {Category != bool.TrueString}",
        { Label: "" } => $"{Input.Name} not missing",
        _ => $"{Input.Name} is not {Label}",
    };

    protected override Trend PlainTrend => Category == Input.CategoryOf(false) ? Trend.Falling : Trend.Rising;

    protected override double UsualMissing => Category.Length == 0 ? 1 : 0;

    /// <summary>The term of a category, with the label that users have for it.</summary>
    public static CategoryTerm Of(TermInput input, string category) => new(input, category)
    {
        Label = input.Keys is { } keys && category.Length > 0
            ? keys.LabelOf(ulong.Parse(category, CultureInfo.InvariantCulture))
            : category,
    };

    public static CategoryTerm Read(TermInput input, string[] fields) => new(input, fields[0]) { Label = fields[1] };

    public override IEnumerable<Cell> ProbePoints(double step) => [Cell.Of(Category)];

    protected override double At(Cell cell) => cell.Text == Category ? 1 : 0;
}
