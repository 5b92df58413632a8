namespace MLNet.NesterovTrainers;

/// <summary>Why training ended.</summary>
public enum StopReason
{
    /// <summary>The relative gap is within the tolerance.</summary>
    Converged = 0,

    /// <summary>The passes ran out first. The report is still true.</summary>
    MaximumIterations = 1,
}

/// <summary>What a fit achieved. The optimum lies between <see cref="LowerBound"/> and <see cref="Objective"/>.</summary>
public sealed class TrainingReport
{
    private readonly Certificate _certificate;

    internal TrainingReport(Certificate certificate) => _certificate = certificate;

    /// <summary>The weighted mean loss plus the penalty, of the returned weights on all training rows.</summary>
    public double Objective => _certificate.Objective;

    /// <summary>A value, proven by duality, that no model's objective goes below.</summary>
    public double LowerBound => _certificate.LowerBound;

    /// <summary>(<see cref="Objective"/> − <see cref="LowerBound"/>) / <see cref="Objective"/>, or zero if they are equal.</summary>
    public double RelativeGap => _certificate.RelativeGap;

    /// <summary>Why training ended.</summary>
    public StopReason StopReason { get; internal init; }

    /// <summary>The passes over the data at the final penalty. A pass is as many row visits as there are rows.</summary>
    public int Iterations { get; internal init; }

    /// <summary>The number of weights that are not exactly zero, without the bias.</summary>
    public int NonZeroWeights { get; internal init; }

    /// <summary>The number of rows left out for a NaN or infinite feature or weight, or for a missing key label.</summary>
    public long SkippedRows { get; internal init; }

    /// <summary>The loss of the objective, whether given or chosen.</summary>
    public NesterovLoss Loss { get; internal init; }

    /// <summary>The λ₁ of the objective, whether given or chosen.</summary>
    public float L1Regularization { get; internal init; }

    /// <summary>The λ₂ of the objective, whether given or chosen.</summary>
    public float L2Regularization { get; internal init; }

    /// <summary>The report in one line.</summary>
    public override string ToString() => FormattableString.Invariant(
        $"{StopReason} after {Iterations} passes: objective {Objective:G6}, gap {Percent.Of(RelativeGap)}, {NonZeroWeights} non-zero weights, L1 {L1Regularization:G4}, L2 {L2Regularization:G4}, {Loss}");
}
