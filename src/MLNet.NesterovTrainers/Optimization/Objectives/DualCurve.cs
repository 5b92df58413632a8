namespace MLNet.NesterovTrainers.Optimization;

/// <summary>
/// A part of the lower bound, as a function of a factor κ in [0, 1] on α: it is at least κ·Gain − κ²·Cost.
/// </summary>
internal readonly record struct DualCurve(double Gain, double Cost)
{
    /// <summary>The value at κ = 1.</summary>
    public double Unscaled => Gain - Cost;

    public static DualCurve operator +(DualCurve left, DualCurve right) =>
        new(left.Gain + right.Gain, left.Cost + right.Cost);

    /// <summary>The curve of an α that is already scaled down by a factor.</summary>
    public DualCurve ScaledBy(double factor) => new(factor * Gain, factor * factor * Cost);

    /// <summary>The largest value for κ from zero up to a limit.</summary>
    public double Best(double limit)
    {
        double scale = Cost > 0 ? Math.Min(limit, Gain / (2 * Cost)) : limit;
        return scale > 0 && Gain > 0 ? scale * (Gain - (scale * Cost)) : 0;
    }
}
