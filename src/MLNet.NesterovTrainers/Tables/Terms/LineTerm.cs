namespace MLNet.NesterovTrainers.Tables;

/// <summary>
/// A Single minus its zero, without bounds. FeaturizeTable makes none: it is a number that reaches the trainer raw.
/// </summary>
internal sealed record LineTerm(TermInput Input, double Zero) : SimpleTerm(Input)
{
    public override FactorShape Shape => new(ScorecardFactorKind.Line, Zero);

    public override string[] Fields => ["Line", ValueText.Of(Zero)];

    // The shift is made in Double, because a large Single plus 1 is the same Single.
    public override StockStep[] StockSteps
    {
        get
        {
            StockStep[] shift = Zero == 0
                ? []
                : [new ExpressionStep("double(x)"), new RescaleStep(Zero, Zero + 1), new ExpressionStep("single(x)")];
            return double.IsNaN(WhereMissing) ? shift : [.. shift, new ReplaceMissingStep(WhereMissing)];
        }
    }

    protected override string PlainName => Input.Name;

    protected override string OppositeCondition => throw new NotSupportedException("A line has no opposite.");

    protected override double UsualMissing => double.NaN;

    public static LineTerm Read(TermInput input, string[] fields) => new(input, ValueText.Parse(fields[0]));

    public override IEnumerable<Cell> ProbePoints(double step) =>
        [Cell.Of(Zero - step), Cell.Of(Zero + (step / 3)), Cell.Of(Zero + step)];

    protected override double At(Cell cell) => cell.Number - Zero;
}
