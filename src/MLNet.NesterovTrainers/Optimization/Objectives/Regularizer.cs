using System.Numerics;
using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization;

/// <summary>
/// The whole penalty of an objective: a <see cref="ColumnPenalty"/> for each weight, and a <see cref="BiasPenalty"/>.
/// Immutable.
/// </summary>
internal sealed class Regularizer
{
    /// <summary>
    /// The least value of an anchored penalty. Rows that the model already fits have no loss, and without this
    /// their objective would be rounding error, of which no share can be proven.
    /// </summary>
    public const double AnchoredFloor = 1e-6;

    private readonly ColumnPenalty[]? _anchored;

    public Regularizer(Penalty strengths, PenaltyShape shape, BiasPenalty bias)
    {
        Strengths = strengths;
        Shape = shape;
        Bias = bias;
        HasLimits = shape.HasLimits;
    }

    private Regularizer(Regularizer source, ColumnPenalty[] columns, BiasPenalty bias)
        : this(source.Strengths, source.Shape, bias)
    {
        _anchored = columns;
        HasLimits = columns.Any(column => column.IsLimited);
        double least = columns.Sum(column => column.Value(Iterate.Round(column.Project(column.Minimiser(0, 0)))));
        Offset = least - AnchoredFloor;
    }

    /// <summary>The λ₁ and λ₂ that the columns' penalties follow from, and that a report gives.</summary>
    public Penalty Strengths { get; }

    public PenaltyShape Shape { get; }

    public BiasPenalty Bias { get; }

    /// <summary>
    /// What is subtracted from the sum of the terms, so that an anchored penalty is measured from its least value.
    /// </summary>
    public double Offset { get; }

    public bool IsUniform => _anchored is null && Shape.IsUniform;

    public bool IsAnchored => _anchored is not null;

    public bool HasL1 => Strengths.L1Regularization > 0;

    public bool HasLimits { get; }

    /// <summary>Whether the proximal step is linear.</summary>
    public bool IsQuadratic => !HasL1 && !HasLimits;

    /// <summary>Whether some weights are bound to stay at zero, so that a solver can leave their columns out.</summary>
    public bool IsSparse => HasL1 || Shape.HasExcluded;

    public ColumnPenalty this[int column]
    {
        [MethodImpl(Jit.Inline)]
        get => _anchored is null ? Shape[column].At(Strengths) : _anchored[column];
    }

    /// <summary>Anchors are made for one pair of strengths, so an anchored penalty has no others.</summary>
    public bool DiffersOnlyInStrengths(Regularizer other) =>
        this == other || (!IsAnchored && !other.IsAnchored && Shape == other.Shape && Bias == other.Bias);

    /// <summary>
    /// Replaces the terms by ones that pull towards anchors. Each needs an L2 above zero, unless its weight is fixed.
    /// </summary>
    public Regularizer Anchored(ColumnPenalty[] columns, BiasPenalty bias) => new(this, columns, bias);

    /// <summary>The penalties of a vector of columns, from one on. Lanes past the last column are excluded.</summary>
    [MethodImpl(Jit.Kernel)]
    public PenaltyVector VectorAt(int first)
    {
        int lanes = Vector<double>.Count;
        Span<double> fields = stackalloc double[5 * lanes];
        for (int k = 0; k < lanes && first + k < Shape.Width; k++)
        {
            ColumnPenalty column = this[first + k];
            fields[k] = column.L1;
            fields[lanes + k] = column.L2;
            fields[(2 * lanes) + k] = column.Anchor;
            fields[(3 * lanes) + k] = column.Minimum;
            fields[(4 * lanes) + k] = column.Maximum;
        }

        return new PenaltyVector(
            new(fields),
            new(fields[lanes..]),
            new(fields[(2 * lanes)..]),
            new(fields[(3 * lanes)..]),
            new(fields[(4 * lanes)..]));
    }

    /// <summary>The penalty of a model that is within the limits.</summary>
    [MethodImpl(Jit.Hot)]
    public double Value(Iterate model)
    {
        Span<double> weights = model.Weights.Span;
        double sum = 0;
        if (IsUniform)
        {
            var common = PenaltyVector.Of(this[0]);
            Vector<double> sums = default;
            for (int j = 0; j < weights.Length; j += Vector<double>.Count)
            {
                sums += common.Value(VectorKernels.LoadPadded(weights, j));
            }

            sum = Vector.Sum(sums);
        }
        else
        {
            for (int j = 0; j < weights.Length; j++)
            {
                sum += this[j].Value(weights[j]);
            }
        }

        return Math.Max(0, sum - Offset) + Bias.Value(model);
    }

    /// <summary>
    /// Moves each weight of a model to the nearest within its limits, and removes a bias that it may not have.
    /// </summary>
    public void Project(Iterate model)
    {
        for (int j = 0; j < model.Weights.Length; j++)
        {
            model.Weights[j] = this[j].Project(model.Weights[j]) + 0.0;
        }

        if (!Bias.Exists)
        {
            model.Bias = 0;
        }
    }

    /// <summary>Whether a model stays within the limits when its weights are multiplied by a factor.</summary>
    public bool Allows(Iterate model, double factor)
    {
        bool IsWithinLimits(int column, double weight) => this[column].Project(weight) == weight;

        return !HasLimits || Array.TrueForAll(model.Support(), j => IsWithinLimits(j, factor * model.Weights[j]));
    }
}
