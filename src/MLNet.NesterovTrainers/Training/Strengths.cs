using MLNet.NesterovTrainers.Optimization;

namespace MLNet.NesterovTrainers.Training;

/// <summary>The penalties that suit the size and scale of a problem. All are floats, so that a reported one can be typed back in.</summary>
internal sealed class Strengths(Problem problem)
{
    public const int CandidateCount = 20;

    // Searches for λ₁ go down to this fraction of its default, and cover at least this ratio.
    private const double LeastL1OfDefault = 0.25;
    private const double LeastL1Range = 100;

    // Searches for λ₂ go this far to either side of the strengths that the sizes of the rows suggest.
    private const double L2Range = 100;

    // The default nλ₂ over the squared length of a row. Half of this ranks worse, and twice this is less accurate.
    private const double LengthShare = 0.5;

    private float? _emptyL1;

    /// <summary>A feature that is pure noise has |uⱼ| below about its root mean square over √n, so this keeps most of the noise out.</summary>
    public float DefaultL1 => ToFloat(NoiseFactor * Typical.Size / Math.Sqrt(Count));

    public float DefaultL2 => ToFloat(L2Factor / Count);

    /// <summary>The λ₂ that does for rows of typical features what 1/n does for rows of unit length.</summary>
    public double NaturalL2 => Typical.Size * Typical.Size * Typical.Count / problem.Rows.EffectiveCount;

    /// <summary>A λ₁ at which the model without weights is optimal.</summary>
    public float EmptyL1 => _emptyL1 ??= MeasureEmptyL1();

    private double Count => problem.Context.RowsSeen ?? problem.Rows.EffectiveCount;

    private bool IsStandardised => problem.Context.Columns.Shape is not null;

    /// <summary>
    /// 1/n suits rows of about unit length. Standardised rows are far longer, and rows of a few chosen columns can be far shorter,
    /// so there λ₂ follows the squared length.
    /// </summary>
    private double L2Factor
    {
        get
        {
            int[] columns = problem.Shape?.Allowed ?? [];
            if (columns.Length == 0)
            {
                return 1;
            }

            if (IsStandardised)
            {
                return LengthShare * columns.Length;
            }

            return Math.Min(1, LengthShare * columns.Length * columns.Select(j => problem.Statistics.CentredSquare[j]).Order().ElementAt(columns.Length / 2));
        }
    }

    // Under the squared hinge, half of the root mean square of α at the model without weights.
    private double NoiseFactor => problem.LossKind == NesterovLoss.Hinge || !problem.Rows.HasBothClasses ? 1 : 2 * Math.Sqrt(problem.Rows.ShareOf(0) * problem.Rows.ShareOf(1));

    private (double Size, int Count) Typical => problem.Context.Columns.Typical;

    /// <summary>A geometric sequence from one strength to another.</summary>
    public static float[] Sequence(double first, double last, int count) =>
        [.. Enumerable.Range(0, count).Select(k => ToFloat(first * Math.Pow(last / first, k / (count - 1.0))))];

    public static float ToFloat(double strength) => (float)Math.Clamp(strength, float.Epsilon, float.MaxValue);

    /// <summary>Where a search that starts at a given λ₁ ends.</summary>
    public float LeastL1(float start) => ToFloat(Math.Min(start / LeastL1Range, DefaultL1 * LeastL1OfDefault));

    public float[] L2Candidates()
    {
        double byLength = Math.Max(NaturalL2, (IsStandardised ? 0 : problem.Statistics.TotalCentredSquare) / problem.Rows.EffectiveCount);
        return Sequence(L2Range * byLength, NaturalL2 / L2Range, CandidateCount);
    }

    private float MeasureEmptyL1()
    {
        double sufficient = problem.IsTrivial ? 0 : new EmptyModel(problem.Rows, problem.Context.Settings.FitBias, problem.Loss).SufficientL1(problem.Statistics, problem.Shape, problem.Context.Workers);
        return sufficient > 0 ? ToFloat(sufficient * (1 + 1e-6)) : DefaultL1;
    }
}
