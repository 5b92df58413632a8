using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Platform;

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

    private (double Size, int Count)? _typical;
    private float? _emptyL1;

    /// <summary>A feature that is pure noise has |uⱼ| below about its root mean square over √n, so this keeps most of the noise out.</summary>
    public float DefaultL1 => ToFloat(Typical.Size / Math.Sqrt(problem.Rows.EffectiveCount));

    public float DefaultL2 => ToFloat(1 / problem.Rows.EffectiveCount);

    /// <summary>The λ₂ that does for rows of typical features what 1/n does for rows of unit length.</summary>
    public double NaturalL2 => Typical.Size * Typical.Size * Typical.Count / problem.Rows.EffectiveCount;

    /// <summary>A λ₁ at which the model without weights is optimal.</summary>
    public float EmptyL1 => _emptyL1 ??= MeasureEmptyL1();

    private (double Size, int Count) Typical => _typical ??= MeasureTypical(problem.Profile);

    /// <summary>A geometric sequence from one strength to another.</summary>
    public static float[] Sequence(double first, double last, int count) =>
        [.. Enumerable.Range(0, count).Select(k => ToFloat(first * Math.Pow(last / first, k / (count - 1.0))))];

    public static float ToFloat(double strength) => (float)Math.Clamp(strength, float.Epsilon, float.MaxValue);

    /// <summary>Where a search that starts at a given λ₁ ends.</summary>
    public float LeastL1(float start) => ToFloat(Math.Min(start / LeastL1Range, DefaultL1 * LeastL1OfDefault));

    public float[] L2Candidates()
    {
        double byLength = Math.Max(NaturalL2, problem.Profile.TotalSpread / problem.Rows.EffectiveCount);
        return Sequence(L2Range * byLength, NaturalL2 / L2Range, CandidateCount);
    }

    /// <summary>The median root mean square of the columns that vary, about their centre, and the number of those columns.</summary>
    [MethodImpl(Jit.Hot)]
    private static (double Size, int Count) MeasureTypical(ColumnProfile profile)
    {
        const int MostSorted = 1 << 14;
        List<double> spreads = [];
        int stride = 1 + (profile.Spread.Length / MostSorted);
        int count = 0;
        foreach (double spread in profile.Spread.Span)
        {
            if (spread > 0 && count++ % stride == 0)
            {
                spreads.Add(spread);
            }
        }

        spreads.Sort();
        return count == 0 ? (1, 1) : (Math.Sqrt(spreads[spreads.Count / 2]), count);
    }

    private float MeasureEmptyL1()
    {
        double sufficient = problem.IsTrivial ? 0 : new EmptyModel(problem.Rows, problem.Context.Settings.FitBias, problem.Loss).SufficientL1(null, problem.Context.Workers);
        return sufficient > 0 ? ToFloat(sufficient * (1 + 1e-6)) : DefaultL1;
    }
}
