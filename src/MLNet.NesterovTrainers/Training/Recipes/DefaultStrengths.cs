using MLNet.NesterovTrainers.Optimization;

namespace MLNet.NesterovTrainers.Training;

/// <summary>
/// The strengths that suit the size and scale of an objective. All are floats, so that a reported one can be typed back
/// in.
/// </summary>
/// <param name="family">The objectives that a strength is to be chosen for.</param>
/// <param name="rowCount">n. In an update it counts the earlier rows too.</param>
internal sealed class DefaultStrengths(ObjectiveFamily family, double rowCount)
{
    public const int CandidateCount = 20;

    // Searches for λ₁ go down to this fraction of its default, and cover at least this ratio.
    private const double LeastL1OfDefault = 0.5;
    private const double LeastL1Range = 100;

    // Up to twice this many columns, the median one sets λ₁, however few the rows.
    private const double FewColumns = 2000;

    // Searches for λ₂ go this far to either side of the strengths that the sizes of the rows suggest.
    private const double L2Range = 100;

    // The default nλ₂ over the squared length of a row. Half of this ranks worse, and twice this is less accurate.
    private const double LengthShare = 0.5;

    public DefaultStrengths(ObjectiveFamily family)
        : this(family, family.Rows.EffectiveCount)
    {
    }

    /// <summary>
    /// A feature that is pure noise has |uⱼ| below about its root mean square over √n, so this keeps most of the noise
    /// out.
    /// </summary>
    public float L1 => ToFloat(NoiseFactor * NoiseSize / Math.Sqrt(rowCount));

    /// <summary>
    /// 1/n suits rows of about unit length. Standardised rows are far longer, so there λ₂ follows the squared length.
    /// </summary>
    public float L2 => ToFloat((Shape.IsStandardised ? LengthShare * StandardisedSquaredLength : 1) / rowCount);

    /// <summary>The λ₂ that does for rows of typical features what 1/n does for rows of unit length.</summary>
    public double NaturalL2 => (Shape.IsStandardised ? StandardisedSquaredLength : TypicalSquaredLength) / rowCount;

    private PenaltyShape Shape => family.Shape;

    private ColumnStatistics Statistics => family.Statistics;

    // The size of the noise features that λ₁ is to keep out, in the units of the penalty. In text the median feature is
    // a word seen once, and thousands of commoner words would get in by chance. So at most one column for every two
    // rows may be larger.
    private double NoiseSize =>
        Shape.IsStandardised ? 1 : Statistics.Sizes.ExceededBy(Math.Max(FewColumns, rowCount / 2));

    private double TypicalSquaredLength => Math.Pow(Statistics.Sizes.Median, 2) * Statistics.Sizes.Count;

    private double StandardisedSquaredLength => Math.Max(1, Shape.SquaredRowLength);

    private double NoiseFactor => family.LossKind switch
    {
        NesterovLoss.Hinge => 1,
        NesterovLoss.SquaredHinge when !family.Rows.HasBothClasses => 1,

        // Half of the root mean square of α at the model without weights.
        NesterovLoss.SquaredHinge => 2 * Math.Sqrt(family.Rows.ShareOf(0) * family.Rows.ShareOf(1)),
        _ => throw new InvalidOperationException($"The loss {family.LossKind} has no noise factor."),
    };

    /// <summary>A geometric sequence from one strength to another.</summary>
    public static float[] Sequence(double first, double last, int count) =>
        [.. Enumerable.Range(0, count).Select(k => ToFloat(first * Math.Pow(last / first, k / (count - 1.0))))];

    public static float ToFloat(double strength) => (float)Math.Clamp(strength, float.Epsilon, float.MaxValue);

    /// <summary>
    /// The λ₂ for the few columns of a budget. Their rows can be far shorter than 1, and then λ₂ follows the squared
    /// length.
    /// </summary>
    public float BudgetL2()
    {
        double[] squares =
            [.. Shape.Included.Select(j => Statistics.CentredSquare[j]).Where(square => square > 0).Order()];
        if (Shape.IsStandardised || squares.Length == 0)
        {
            return L2;
        }

        return ToFloat(Math.Min(1, LengthShare * squares.Length * squares[squares.Length / 2]) / rowCount);
    }

    /// <summary>Where a search that starts at a given λ₁ ends.</summary>
    public float LeastL1(float start) => ToFloat(Math.Min(start / LeastL1Range, L1 * LeastL1OfDefault));

    public float[] L2Candidates()
    {
        double byLength = Shape.IsStandardised
            ? NaturalL2
            : Math.Max(NaturalL2, Statistics.TotalCentredSquare / rowCount);
        return Sequence(L2Range * byLength, NaturalL2 / L2Range, CandidateCount);
    }
}
