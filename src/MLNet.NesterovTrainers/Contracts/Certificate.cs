namespace MLNet.NesterovTrainers;

/// <summary>The objective of a model, and a value that no model goes below.</summary>
internal readonly record struct Certificate(double Objective, double LowerBound)
{
    // At the optimum, rounding can put the bound this far above the objective: a share of it, and a part of a unit loss.
    private const double RelativeRounding = 1e-9;
    private const double AbsoluteRounding = 1e-14;

    public double Gap => Objective - LowerBound;

    /// <summary>Negative for a bound that is false, and NaN if a figure is not finite.</summary>
    public double RelativeGap => Gap == 0 ? 0 : Gap / Objective;

    /// <summary>The same, with a bound that only rounding has put above the objective brought down to it. Any other is left to be seen.</summary>
    public Certificate Rounded => Gap < 0 && -Gap <= (RelativeRounding * Objective) + AbsoluteRounding ? this with { LowerBound = Objective } : this;

    public bool IsWithin(double tolerance) => Rounded.RelativeGap is >= 0 and var gap && gap <= tolerance;

    /// <summary>A record's own text would print <see cref="Rounded"/>, and then that one's, without end.</summary>
    public override string ToString() => FormattableString.Invariant($"{LowerBound} to {Objective}");
}
