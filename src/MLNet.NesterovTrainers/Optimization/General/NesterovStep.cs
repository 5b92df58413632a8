using System.Numerics;
using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization;

/// <summary>
/// A place in a <see cref="NesterovSchedule"/>. Only one whose θₜ follows from t alone can start after some steps.
/// </summary>
internal struct StepSequence(NesterovSchedule schedule, long taken = 0)
{
    private double _theta = taken == 0 ? 1 : schedule.Theta(taken, double.NaN);

    /// <summary>The steps handed out.</summary>
    public long Count { get; private set; } = taken;

    [MethodImpl(Jit.Inline)]
    public NesterovStep Next()
    {
        double t = ++Count;
        double before = _theta;
        double theta = _theta = schedule.Theta(t, before);
        double size = schedule.StepSize(t);
        double damping = schedule.StrongConvexity == 0 ? 1 : theta / (theta + (size * schedule.StrongConvexity));
        return new NesterovStep(theta * ((1 / before) - 1), damping, size * damping);
    }
}

/// <summary>
/// The recurrence of the paper's (6), (13), (15), (18) and (19), for the optimiser and the trainers alike. With the
/// velocity v = wₜ − wₜ₋₁ and a subgradient g at y = wₜ + βv, the next iterate is the proximal point of wₜ + κβv −
/// κaₜg. The velocity is kept as such: late steps are too small to recover it from two iterates.
/// </summary>
/// <param name="Momentum">β = θₜ(1/θₜ₋₁ − 1).</param>
/// <param name="Damping">κ = θₜ/(θₜ + aₜμ), which is 1 without strong convexity.</param>
/// <param name="Rate">κaₜ.</param>
internal readonly record struct NesterovStep(double Momentum, double Damping, double Rate)
{
    /// <summary>y, or any linear function of it from that function of w and v.</summary>
    [MethodImpl(Jit.Inline)]
    public double Extrapolate(double w, double v) => w + (Momentum * v);

    /// <summary>y, for several coordinates at once.</summary>
    [MethodImpl(Jit.Inline)]
    public Vector<double> Extrapolate(Vector<double> w, Vector<double> v) => w + (Momentum * v);

    /// <summary>The move from w before the proximal step, for the subgradient g + ridge·y.</summary>
    [MethodImpl(Jit.Inline)]
    public Motion Motion(double ridge) => new(Momentum * (Damping - (Rate * ridge)), Rate * ridge, Rate);

    /// <summary>
    /// Takes the step for the subgradient g + ridge·y, with the exact proximal step of the penalty. Clears g.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public void Advance(Span<double> w, Span<double> v, Span<double> g, double ridge, Penalty penalty) =>
        StepKernel.Advance(w, v, g, Motion(ridge), Rate * penalty.L1Regularization, Rate * penalty.L2Regularization);
}
