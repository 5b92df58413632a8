namespace MLNet.NesterovTrainers.Tables;

/// <summary>What one of ML.NET's own transformers does to one slot, on the way from an input to a term.</summary>
internal abstract record StockStep
{
    /// <summary>Terms whose steps have the same forms can share their transformers.</summary>
    public virtual string Form => GetType().Name;
}

/// <summary>Maps the slot linearly, so that Low becomes 0 and High becomes 1.</summary>
internal sealed record RescaleStep(double Low, double High) : StockStep;

/// <summary>Puts a value in place of NaN. The slot must be a Single by now.</summary>
internal sealed record ReplaceMissingStep(double Value) : StockStep;

/// <summary>Applies a formula of x, in the language of ML.NET's Expression.</summary>
/// <remarks>No literal may have a decimal point, because ML.NET parses it in the user's culture.</remarks>
internal sealed record ExpressionStep(string OfX) : StockStep
{
    public override string Form => OfX;
}
