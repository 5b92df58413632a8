using MLNet.NesterovTrainers.Data;

namespace MLNet.NesterovTrainers.Optimization;

/// <summary>
/// What a solver minimises: F(w, b) = Σ pᵢ·ℓ(1 − yᵢ(w·xᵢ + b)) + the penalty. It is the whole problem, with its λ₁ and
/// λ₂, and in an update its anchors. Until λ is chosen there is only an <see cref="ObjectiveFamily"/>.
/// </summary>
/// <param name="Rows">The rows, with their labels yᵢ and shares pᵢ.</param>
/// <param name="LossKind">ℓ.</param>
/// <param name="Penalty">The penalty of each weight and of the bias.</param>
/// <param name="Statistics">The sizes of the columns. They set steps and defaults, never F.</param>
internal sealed record Objective(RowSet Rows, NesterovLoss LossKind, Regularizer Penalty, ColumnStatistics Statistics)
{
    public ILoss Loss => Losses.Of(LossKind);

    public bool HasBias => Penalty.Bias.Exists;

    /// <summary>Whether a bias alone fits the rows without loss.</summary>
    public bool IsTrivial => Penalty.Bias.IsFree && !Rows.HasBothClasses;

    /// <summary>
    /// Whether two objectives differ at most in λ₁ and λ₂, so that one solver can go on to the other.
    /// </summary>
    public bool IsOnPathWith(Objective other) =>
        Rows == other.Rows
        && LossKind == other.LossKind
        && Statistics == other.Statistics
        && Penalty.DiffersOnlyInStrengths(other.Penalty);
}
