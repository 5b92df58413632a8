namespace MLNet.NesterovTrainers.Tool;

/// <summary>The plot of one column's effect. Panels share a scale, so all are made before any is drawn.</summary>
internal interface ICurvePanel
{
    /// <summary>The effects that the scale must hold.</summary>
    IEnumerable<double> MainEffects { get; }

    /// <summary>The effects of single values, which may lie off the scale.</summary>
    IEnumerable<double> SingleEffects { get; }

    Drawing Draw(Interval scale);
}
