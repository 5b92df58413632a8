namespace MLNet.NesterovTrainers.Tables;

/// <summary>0 up to Low, 1 from High on, and a straight line between. A missing value counts as the median.</summary>
internal sealed record RampTerm(TermInput Input, double Low, double High) : SimpleTerm(Input)
{
    public override string Name => $"{Input.Name} from {Spell(Low)} to {Spell(High)}";

    public override string Condition => $"{Input.Name} {(Input.Kind == InputKind.Date ? "after" : "above")} {Middle}";

    public override string OppositeCondition =>
        $"{Input.Name} {(Input.Kind == InputKind.Date ? "before" : "below")} {Middle}";

    public override Trend Trend => Trend.Rising;

    /// <summary>The ramp's value where the input is missing.</summary>
    public double WhereMissing => At(Input.Typical.GetValueOrDefault().Number);

    // The middle is no exact threshold, so it gets two digits fewer than the ends do.
    private string Middle => ValueText.Rounded((Low / 2) + (High / 2), Input.Kind, 100 * (High - Low));

    public override double ValueAt(Cell cell) => double.IsNaN(cell.Number) ? WhereMissing : At(cell.Number);

    /// <summary>A value in its own units, to a thousandth of the ramp's length.</summary>
    public string Spell(double value) => ValueText.Rounded(value, Input.Kind, High - Low);

    private double At(double value) => Math.Clamp((value - Low) / (High - Low), 0, 1);
}

/// <summary>1 where a quantity is missing.</summary>
internal sealed record MissingTerm(TermInput Input) : SimpleTerm(Input)
{
    public override string Name => $"{Input.Name} missing";

    public override string OppositeCondition => $"{Input.Name} not missing";

    public override Trend Trend => Trend.Rising;

    public override double ValueAt(Cell cell) => double.IsNaN(cell.Number) ? 1 : 0;
}

/// <summary>1 where a quantity is exactly one value, such as a code for "unknown". The value may be infinite.</summary>
internal sealed record ValueTerm(TermInput Input, double Value) : SimpleTerm(Input)
{
    public override string Name => $"{Input.Name} = {ValueText.Exact(Value, Input)}";

    public override string OppositeCondition => $"{Input.Name} is not {ValueText.Exact(Value, Input)}";

    public override Trend Trend => Value switch
    {
        double.PositiveInfinity => Trend.Rising,
        double.NegativeInfinity => Trend.Falling,
        _ => Trend.Bump,
    };

    public override double ValueAt(Cell cell) => cell.Number == Value ? 1 : 0;
}
