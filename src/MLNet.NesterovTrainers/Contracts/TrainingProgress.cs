namespace MLNet.NesterovTrainers;

/// <summary>The state of training after a pass.</summary>
public sealed class TrainingProgress
{
    private readonly Certificate _certificate;

    internal TrainingProgress(Certificate certificate) => _certificate = certificate;

    /// <summary>The number of the pass, from 1. A search or a path counts afresh for each penalty and fold.</summary>
    public int Iteration { get; internal init; }

    /// <summary>The objective of the iterate, on all rows. It need not fall in every pass.</summary>
    public double Objective => _certificate.Objective;

    /// <summary>The best lower bound that the solver has proved so far. It is zero until the first proof.</summary>
    public double LowerBound => _certificate.LowerBound;

    /// <summary>(<see cref="Objective"/> − <see cref="LowerBound"/>) / <see cref="Objective"/>, or zero if they are equal.</summary>
    public double RelativeGap => _certificate.RelativeGap;

    /// <summary>The number of the iterate's weights that are not exactly zero.</summary>
    public int NonZeroWeights { get; internal init; }

    /// <summary>The λ₁ being solved for.</summary>
    public float L1Regularization { get; internal init; }

    /// <summary>The λ₂ being solved for.</summary>
    public float L2Regularization { get; internal init; }
}
