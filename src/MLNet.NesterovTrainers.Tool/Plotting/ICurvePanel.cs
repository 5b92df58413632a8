using ScottPlot;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>The drawing of one curve.</summary>
internal interface ICurvePanel
{
    /// <summary>The contributions that the scale of the score must hold.</summary>
    IEnumerable<double> MainScores { get; }

    /// <summary>The contributions of single values, which may lie off the scale.</summary>
    IEnumerable<double> SingleScores { get; }

    void Draw(Plot plot, CoordinateRange scores);
}
