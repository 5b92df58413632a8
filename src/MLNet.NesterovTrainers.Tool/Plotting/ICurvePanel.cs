namespace MLNet.NesterovTrainers.Tool;

/// <summary>The plot of one column's effect. Panels are drawn on one scale, which is known only once all are made.</summary>
internal interface ICurvePanel
{
    /// <summary>The effects that the scale must hold.</summary>
    IEnumerable<double> MainEffects { get; }

    /// <summary>The effects of single values, which may lie off the scale.</summary>
    IEnumerable<double> SingleEffects { get; }

    Drawing Draw(Interval scale);
}
