using MLNet.NesterovTrainers.Kernels;

namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>
/// c, the common scale of the steps: about the slack that moves a typical α by one. Large steps close the columns' part of the gap,
/// and small ones let a sweep close the rows' part, so c follows the ratio of the two.
/// </summary>
internal sealed class ProximalScale
{
    private double _logRatioSum;
    private int _steps;

    public double Value { get; set; } = Tuning.FirstScale;

    public void Forget()
    {
        _logRatioSum = 0;
        _steps = 0;
    }

    /// <summary>Takes in the estimate of a step, and returns whether c has changed.</summary>
    public bool Adapt(Estimate now)
    {
        _logRatioSum += Math.Log(((1.5 * now.LeastColumnGap) + 1e-300) / (now.Rows.Gap + 1e-300));
        if (++_steps < Tuning.StepsPerAdaptation)
        {
            return false;
        }

        double excess = Scalar.SoftThreshold(_logRatioSum / _steps, Tuning.DeadBand);
        double balanced = Math.Abs(excess) > 0 ? Value * Math.Exp(Math.Clamp((excess + Math.CopySign(1, excess)) / _steps, -1, 1)) : Value;
        double least = now.Rows.Alpha > 0 ? Math.Min(_steps * Value, Tuning.LeastScaleTimesAlpha * now.Rows.Moved / now.Rows.Alpha) : 0;
        double before = Value;
        Value = Math.Clamp(Math.Max(balanced, least), Tuning.SmallestScale, Tuning.LargestScale / 100);
        Forget();
        return Value != before;
    }
}
