using MLNet.NesterovTrainers.Kernels;

namespace MLNet.NesterovTrainers.Optimization;

/// <summary>
/// How the bias enters an objective: not at all, free of any penalty, or held near an anchor by (Stiffness/2)(b − Anchor)².
/// There b is the score of the point <see cref="Centre"/>, which makes it the bias of the centred columns that solvers work with.
/// </summary>
internal sealed record BiasPenalty
{
    public static BiasPenalty Absent { get; } = new();

    public static BiasPenalty Free { get; } = new() { Exists = true };

    public bool Exists { get; private init; }

    public double Stiffness { get; private init; }

    public double Anchor { get; private init; }

    /// <summary>A 32-bit value for each column if the bias is anchored; otherwise empty.</summary>
    public double[] Centre { get; private init; } = [];

    public bool IsAnchored => Stiffness > 0;

    /// <summary>Whether the bound needs Σ pᵢαᵢyᵢ = 0.</summary>
    public bool IsFree => Exists && !IsAnchored;

    /// <summary>The same, as the penalty of a column of ones.</summary>
    public ColumnPenalty AsColumn => Exists ? new ColumnPenalty(0, Stiffness, Anchor) : ColumnPenalty.Fixed(0);

    public static BiasPenalty Anchored(double stiffness, double anchor, double[] centre) => new() { Exists = true, Stiffness = stiffness, Anchor = anchor, Centre = centre };

    public double Value(Iterate model) => IsAnchored ? Value(model.Bias + VectorKernels.Dot(Centre, model.Weights.Span)) : 0;

    public double Value(double b) => 0.5 * Stiffness * (b - Anchor) * (b - Anchor);

    public double Slope(double b) => Stiffness * (b - Anchor);

    /// <summary>The conjugate at the imbalance Σ pᵢαᵢyᵢ. A free bias adds nothing to the bound, whose imbalance is zero.</summary>
    public double Conjugate(double imbalance) => IsAnchored ? imbalance * (Anchor + (imbalance / (2 * Stiffness))) : 0;

    /// <summary>What is left of a free bias's proximal step under this penalty.</summary>
    public double Damp(double step) => step / (1 + (step * Stiffness));
}
