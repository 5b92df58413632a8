using MLNet.NesterovTrainers.Data;

namespace MLNet.NesterovTrainers.Optimization;

/// <summary>
/// What a solver minimises: F(w, b) = Σ pᵢ·ℓ(1 − yᵢ(w·xᵢ + b)) + the penalty. A fit resolves its options into one of these.
/// A fold, a class, a budget and an update each derive theirs from it, so they cannot disagree about the problem.
/// </summary>
/// <param name="Rows">The rows, with their labels yᵢ and shares pᵢ.</param>
/// <param name="LossKind">ℓ.</param>
/// <param name="Penalty">The penalty of each weight and of the bias.</param>
/// <param name="Statistics">The sizes of the columns. They set steps and defaults, never F, so folds and classes share those of all the rows.</param>
internal sealed record Objective(RowSet Rows, NesterovLoss LossKind, Regularizer Penalty, ColumnStatistics Statistics)
{
    public ILoss Loss => Losses.Of(LossKind);

    public bool HasBias => Penalty.Bias.Exists;

    /// <summary>Whether a bias alone fits the rows without loss.</summary>
    public bool IsTrivial => Penalty.Bias.IsFree && !Rows.HasBothClasses;

    /// <summary>The same problem with all weights but some held at zero.</summary>
    public Objective RestrictedTo(IEnumerable<int> columns) => this with { Penalty = Penalty.With(Penalty.Shape.RestrictedTo(columns)) };
}
