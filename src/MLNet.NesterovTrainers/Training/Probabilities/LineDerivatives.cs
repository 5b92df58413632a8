using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>What Newton's method subtracts from a slope and an offset, the loss where it was measured, and twice the gain that it expects.</summary>
internal readonly record struct NewtonStep(double Loss, double Slope, double Offset, double Decrement);

/// <summary>The gradient and the Hessian of a loss of slope·score + offset, summed over rows.</summary>
internal struct LineDerivatives
{
    private double _byOffset;
    private double _bySlope;
    private double _offsetCurvature;
    private double _mixedCurvature;
    private double _slopeCurvature;

    /// <summary>Adds a row, with the first and second derivatives of its loss by the value of the line.</summary>
    [MethodImpl(Jit.Inline)]
    public void Add(double score, double first, double second)
    {
        _byOffset += first;
        _bySlope += first * score;
        _offsetCurvature += second;
        _mixedCurvature += second * score;
        _slopeCurvature += second * score * score;
    }

    /// <summary>Adds a ridge on the slope and one on the offset, given their distances from where those pull. Returns what they add to the loss.</summary>
    public double AddRidge(double slope, double slopeRidge, double offset, double offsetRidge)
    {
        _bySlope += slopeRidge * slope;
        _byOffset += offsetRidge * offset;
        _slopeCurvature += slopeRidge;
        _offsetCurvature += offsetRidge;
        return ((slopeRidge * slope * slope) + (offsetRidge * offset * offset)) / 2;
    }

    public readonly NewtonStep Solve(double loss)
    {
        // Where all scores are equal, the slope has no curvature of its own.
        double slopeCurvature = _slopeCurvature + (1e-9 * _offsetCurvature);
        double determinant = (_offsetCurvature * slopeCurvature) - (_mixedCurvature * _mixedCurvature);
        double offset = ((slopeCurvature * _byOffset) - (_mixedCurvature * _bySlope)) / determinant;
        double slope = ((_offsetCurvature * _bySlope) - (_mixedCurvature * _byOffset)) / determinant;
        return new NewtonStep(loss, slope, offset, (_byOffset * offset) + (_bySlope * slope));
    }
}
