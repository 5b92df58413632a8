using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Tests.Pairs;

public class CutPlacementTests
{
    /// <summary>Each pair is first placed while the others still blur it. Its ramps then move to the steps.</summary>
    [Fact]
    public void TheRampsOfOverlappingPairsEndUpAtTheTrueSteps()
    {
        static double Corner(float high, float notLow) => high > 0.5 && notLow > -0.5 ? 6 : 0;
        static double LogOdds(float[] x) => Corner(x[0], x[1]) + Corner(x[1], x[2]) + Corner(x[2], x[0]) - 3;
        static double OffTheStep(double knot) => Math.Abs(Math.Abs(knot) - 0.5);

        IEnumerable<RampTerm> ramps = Enumerable.Range(1, 8)
            .SelectMany(seed => Draw.Found(Draw.Normals(seed, 3000, 3, LogOdds).View()))
            .SelectMany(term => term.Factors)
            .OfType<RampTerm>();

        // The knots are 0.09 off on average, and 0.15 if no factor moves.
        Assert.InRange(ramps.Average(ramp => (OffTheStep(ramp.Low) + OffTheStep(ramp.High)) / 2), 0, 0.12);
    }
}
