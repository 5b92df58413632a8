using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers;

/// <summary>Replaces a point by the nearest point of a closed convex set.</summary>
/// <param name="point">The point, to be changed in place.</param>
public delegate void Projection(Span<double> point);

/// <summary>A closed convex set that the iterates of a <see cref="NesterovOptimizer"/> stay in.</summary>
public sealed class ConstraintSet
{
    private ConstraintSet(Projection project, bool followsThreshold = true, int? dimension = null)
    {
        Project = project;
        FollowsThreshold = followsThreshold;
        Dimension = dimension;
    }

    /// <summary>The whole space.</summary>
    public static ConstraintSet None { get; } = new(_ => { });

    /// <summary>Every coordinate is zero or more.</summary>
    public static ConstraintSet NonNegative { get; } = Box(0, double.PositiveInfinity);

    internal Projection Project { get; }

    /// <summary>Whether projecting after the soft threshold minimises a step with an L1 penalty over the set.</summary>
    internal bool FollowsThreshold { get; }

    internal int? Dimension { get; }

    /// <summary>‖w‖₂ ≤ radius.</summary>
    /// <param name="radius">Above zero.</param>
    public static ConstraintSet L2Ball(double radius)
    {
        Require.Positive(radius);
        return new(point =>
        {
            double scale = ScaleIntoBall(VectorKernels.Dot(point, point), radius);
            foreach (ref double value in point)
            {
                value *= scale;
            }
        });
    }

    /// <summary>‖w‖₁ ≤ radius.</summary>
    /// <param name="radius">Above zero.</param>
    public static ConstraintSet L1Ball(double radius)
    {
        Require.Positive(radius);
        return new(point => ProjectOnL1Ball(point, radius));
    }

    /// <summary>Every coordinate lies between the same two bounds.</summary>
    /// <param name="lower">The lower bound, which may be −∞.</param>
    /// <param name="upper">The upper bound, which may be +∞.</param>
    public static ConstraintSet Box(double lower, double upper)
    {
        CheckBounds(lower, upper);
        return new(point =>
        {
            foreach (ref double value in point)
            {
                value = Math.Clamp(value, lower, upper);
            }
        });
    }

    /// <summary>Each coordinate lies between bounds of its own.</summary>
    /// <param name="lower">The lower bounds, which may be −∞. They are copied.</param>
    /// <param name="upper">The upper bounds, which may be +∞. They are copied.</param>
    public static ConstraintSet Box(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper)
    {
        Require.That(upper.Length, upper.Length == lower.Length, "must equal lower.Length");
        double[] lows = lower.ToArray();
        double[] highs = upper.ToArray();
        for (int j = 0; j < lows.Length; j++)
        {
            CheckBounds(lows[j], highs[j]);
        }

        void Clamp(Span<double> point)
        {
            for (int j = 0; j < point.Length; j++)
            {
                point[j] = Math.Clamp(point[j], lows[j], highs[j]);
            }
        }

        return new(Clamp, dimension: lows.Length);
    }

    /// <summary>Your own set. It cannot be combined with an L1 penalty, because a projection alone does not solve that step.</summary>
    /// <param name="projection">The Euclidean projection on the set.</param>
    public static ConstraintSet Custom(Projection projection)
    {
        ArgumentNullException.ThrowIfNull(projection);
        return new(projection, followsThreshold: false);
    }

    internal static double ScaleIntoBall(double squaredNorm, double radius) => squaredNorm > radius * radius ? radius / Math.Sqrt(squaredNorm) : 1;

    private static void CheckBounds(double lower, double upper) =>
        Require.That(lower, lower <= upper && lower < double.PositiveInfinity && upper > double.NegativeInfinity, "must be at most upper, with a finite number between them");

    // The projection is a soft threshold. Michelot's iteration raises it until the same coordinates stay above it.
    private static void ProjectOnL1Ball(Span<double> point, double radius)
    {
        double threshold = 0;
        for (int above = int.MaxValue; ;)
        {
            double sum = 0;
            int count = 0;
            foreach (double value in point)
            {
                if (Math.Abs(value) > threshold)
                {
                    sum += Math.Abs(value);
                    count += 1;
                }
            }

            if (count >= above || sum <= radius)
            {
                break;
            }

            threshold = (sum - radius) / count;
            above = count;
        }

        foreach (ref double value in point)
        {
            value = Scalar.SoftThreshold(value, threshold);
        }
    }
}
