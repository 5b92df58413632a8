namespace MLNet.NesterovTrainers.Tables;

/// <summary>1 where a quantity is exactly one value, such as a code for "unknown". The value may be infinite.</summary>
internal sealed record ValueTerm(TermInput Input, double Value) : SimpleTerm(Input)
{
    public override FactorShape Shape => FactorShape.OneOf(Input, [Cell.Of(Value)]);

    public override string[] Fields => ["Value", ValueText.Of(Value)];

    public override StockStep[] StockSteps => HugeLiteral is { } literal
        ? [new ExpressionStep($"x == {literal} ? 1f : 0f")]
        : [new RescaleStep(Value, Above), new ExpressionStep("x == 0 ? 1f : 0f")];

    protected override string PlainName => $"{Input.Name} = {ValueText.Exact(Value, Input)}";

    protected override string OppositeCondition => $"{Input.Name} is not {ValueText.Exact(Value, Input)}";

    protected override Trend PlainTrend => Value switch
    {
        double.PositiveInfinity => Trend.Rising,
        double.NegativeInfinity => Trend.Falling,
        _ => Trend.Bump,
    };

    /// <summary>The expression for a value that is too large to be subtracted by a normaliser; else null.</summary>
    private string? HugeLiteral => Value switch
    {
        double.PositiveInfinity => "1f / 0f",
        double.NegativeInfinity => "-1f / 0f",
        double.MaxValue => "17976931348623157e292d",
        float.MaxValue when Input.IsSingle => "340282347e30f",
        _ => null,
    };

    /// <summary>A number above the value, whose distance from that is neither zero nor tiny.</summary>
    private double Above => Math.Max(
        Input.IsSingle ? MathF.BitIncrement((float)Value) : Math.BitIncrement(Value), Input.Representable(Value + 1));

    public static ValueTerm Read(TermInput input, string[] fields) => new(input, ValueText.Parse(fields[0]));

    public override IEnumerable<Cell> ProbePoints(double step) => [Cell.Of(Value)];

    protected override double At(Cell cell) => cell.Number == Value ? 1 : 0;
}
