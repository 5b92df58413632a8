using MLNet.NesterovTrainers.Data;

namespace MLNet.NesterovTrainers.Optimization;

/// <summary>
/// An <see cref="Objective"/> for each λ₁ and λ₂. A fit resolves its options into one family. A fold, a class, a budget
/// and an update each derive theirs from it, so they cannot disagree about the problem.
/// </summary>
/// <param name="Rows">The rows, with their labels and shares.</param>
/// <param name="LossKind">The loss.</param>
/// <param name="Shape">The units, factors and limits of the weights.</param>
/// <param name="HasBias">Whether the model has a bias, which is then free.</param>
/// <param name="Statistics">
/// The sizes of the columns. They set steps and defaults, never F, so folds and classes share those of all the rows.
/// </param>
internal sealed record ObjectiveFamily(
    RowSet Rows, NesterovLoss LossKind, PenaltyShape Shape, bool HasBias, ColumnStatistics Statistics)
{
    /// <summary>Whether a bias alone fits the rows without loss.</summary>
    public bool IsTrivial => HasBias && !Rows.HasBothClasses;

    public Objective At(Penalty strengths)
    {
        var penalty = new Regularizer(strengths, Shape, HasBias ? BiasPenalty.Free : BiasPenalty.Absent);
        return new Objective(Rows, LossKind, penalty, Statistics);
    }

    /// <summary>The same objectives with all weights but some held at zero.</summary>
    public ObjectiveFamily RestrictedTo(IEnumerable<int> columns) => this with { Shape = Shape.RestrictedTo(columns) };
}
