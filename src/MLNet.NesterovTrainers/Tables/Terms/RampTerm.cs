using System.Diagnostics;

namespace MLNet.NesterovTrainers.Tables;

/// <summary>0 up to Low, 1 from High on, and a straight line between. A missing value counts as the median.</summary>
internal sealed record RampTerm(TermInput Input, double Low, double High) : SimpleTerm(Input)
{
    public override FactorShape Shape => new(ScorecardFactorKind.Ramp, Low, High);

    public override string[] Fields => ["Ramp", ValueText.Of(Low), ValueText.Of(High)];

    public override StockStep[] StockSteps =>
    [
        new RescaleStep(Low, High),
        new ExpressionStep("x < 0 ? 0f : (x > 1 ? 1f : single(x))"),
        new ReplaceMissingStep(WhereMissing),
    ];

    protected override string PlainName => $"{Input.Name} from {Spell(Low)} to {Spell(High)}";

    protected override string PlainCondition =>
        $"{Input.Name} {(Input.Kind == InputKind.Date ? "after" : "above")} {Middle}";

    protected override string OppositeCondition =>
        $"{Input.Name} {(Input.Kind == InputKind.Date ? "before" : "below")} {Middle}";

    protected override double UsualMissing => At(Input.Typical.GetValueOrDefault());

    // The middle is no exact threshold, so it gets two digits fewer than the ends do.
    private string Middle => ValueText.Rounded((Low / 2) + (High / 2), Input.Kind, 100 * (High - Low));

    public static RampTerm Read(TermInput input, string[] fields) =>
        new(input, ValueText.Parse(fields[0]), ValueText.Parse(fields[1]));

    // An end may also be a value with a term of its own. Its outer neighbour then stands for the ramp there.
    public override IEnumerable<Cell> ProbePoints(double step)
    {
        double length = High - Low;
        double[] outside = [Low - length, Math.BitDecrement(Low), Math.BitIncrement(High), High + length];
        return outside.Concat([Low, Low + (length / 3), High]).Select(Cell.Of);
    }

    /// <summary>A value in its own units, to a thousandth of the ramp's length.</summary>
    public string Spell(double value) => ValueText.Rounded(value, Input.Kind, High - Low);

    protected override double At(Cell cell)
    {
        Debug.Assert(Low < High && Input.IsQuantity, "A ramp rises over some range of a quantity.");
        return Math.Clamp((cell.Number - Low) / (High - Low), 0, 1);
    }
}
