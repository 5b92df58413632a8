using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers;

/// <summary>The extrapolation weights θₜ and step sizes aₜ for one kind of function. None depends on the number of steps to come.</summary>
public sealed class NesterovSchedule
{
    private const int StepsWithoutMomentum = 7;

    /// <param name="theta">θₜ from t and θₜ₋₁.</param>
    /// <param name="stepSize">aₜ from t.</param>
    /// <param name="strongConvexity">μ, or zero.</param>
    internal NesterovSchedule(Func<double, double, double> theta, Func<double, double> stepSize, double strongConvexity)
    {
        Theta = theta;
        StepSize = stepSize;
        StrongConvexity = strongConvexity;
    }

    internal Func<double, double, double> Theta { get; }

    internal Func<double, double> StepSize { get; }

    internal double StrongConvexity { get; }

    /// <summary>
    /// For any convex function: θₜ = 2/(t+1) and aₜ = (t+1)^−1.5, the paper's (13) and (18). The error of the last iterate falls as 1/√t.
    /// </summary>
    /// <param name="stepScale">A factor on aₜ. A good one is about the distance to the optimum over the length of a subgradient.</param>
    public static NesterovSchedule Convex(double stepScale = 1)
    {
        Require.Positive(stepScale);
        return new(Harmonic, [MethodImpl(Jit.Hot)] (t) => stepScale / ((t + 1) * Math.Sqrt(t + 1)), 0);
    }

    /// <summary>
    /// For a strongly convex function: θₜ = 1 up to t = 7 and then 3/(t+1), and aₜ = 3/(μt²), the paper's (15) and (19). The error falls as 1/t.
    /// </summary>
    /// <param name="strongConvexity">μ of the function that the callback describes. The λ₂ of a <see cref="Penalty"/> is no part of it.</param>
    /// <param name="stepScale">A factor on aₜ.</param>
    public static NesterovSchedule StronglyConvex(double strongConvexity, double stepScale = 1)
    {
        double factor = 3 * Require.Positive(stepScale) / Require.Positive(strongConvexity);
        return new(
            [MethodImpl(Jit.Hot)] (t, _) => t <= StepsWithoutMomentum ? 1 : 3 / (t + 1),
            [MethodImpl(Jit.Hot)] (t) => factor / (t * t),
            strongConvexity);
    }

    /// <summary>For a smooth function with exact gradients: θₜ = 2/(t+1) and aₜ = 1/L, the paper's (6). The error falls as 1/t².</summary>
    /// <param name="lipschitzConstant">L: the gradient changes by at most L times the distance moved.</param>
    public static NesterovSchedule Smooth(double lipschitzConstant) => new(Harmonic, Constant(1 / Require.Positive(lipschitzConstant)), 0);

    /// <summary>As <see cref="Smooth"/>, with the other rule of (6), which FISTA uses: θₜ₊₁ = (√(θₜ⁴ + 4θₜ²) − θₜ²)/2.</summary>
    /// <param name="lipschitzConstant">L: the gradient changes by at most L times the distance moved.</param>
    public static NesterovSchedule SmoothFista(double lipschitzConstant) => new(
        (t, before) => t == 1 ? 1 : before * (Math.Sqrt((before * before) + 4) - before) / 2,
        Constant(1 / Require.Positive(lipschitzConstant)),
        0);

    [MethodImpl(Jit.Hot)]
    private static double Harmonic(double t, double before) => 2 / (t + 1);

    private static Func<double, double> Constant(double value) => _ => value;
}
