namespace MLNet.NesterovTrainers.Tables;

/// <summary>1 where a quantity is missing.</summary>
internal sealed record MissingTerm(TermInput Input) : SimpleTerm(Input)
{
    public override FactorShape Shape => new(ScorecardFactorKind.Missing);

    public override string[] Fields => ["Missing"];

    public override StockStep[] StockSteps => [new ExpressionStep("isna(x) ? 1f : 0f")];

    protected override string PlainName => $"{Input.Name} missing";

    protected override string OppositeCondition => $"{Input.Name} not missing";

    protected override double UsualMissing => 1;

    public override IEnumerable<Cell> ProbePoints(double step) => [Cell.Of(1)];

    protected override double At(Cell cell) => 0;
}
