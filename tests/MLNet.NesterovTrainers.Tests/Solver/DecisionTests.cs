using MLNet.NesterovTrainers.Optimization.Certified;

namespace MLNet.NesterovTrainers.Tests.Solver;

public class DecisionTests
{
    private const double Tolerance = 0.01;

    private static readonly RoundGoal Goal = new(Tolerance);
    private static readonly RoundResult Usual = new(Goal, Reached: true, Expected: 1, Measured: 1, new Certificate(1, 0.98), Stalls: 0, ColumnsAreSettled: false);

    [Fact]
    public void OnlyAProofFinishesASolve()
    {
        Assert.Equal(Decision.Continue, Decide(Usual));
        Assert.Equal(Decision.Finish, Decide(Usual with { Best = new(1, 0.995), Reached = false, Stalls = 3 }));
        Assert.NotEqual(Decision.Finish, Decide(Usual with { Best = new(1, 1.05) }));
        Assert.NotEqual(Decision.Finish, Decide(Usual with { Best = new(1, double.NaN) }));
    }

    [Fact]
    public void ASampleFinishesOnItsOwnEstimate()
    {
        Assert.Equal(Decision.Finish, Usual.Decide(Tolerance, needsProof: false));
        Assert.Equal(Decision.Continue, (Usual with { Expected = 0.9 }).Decide(Tolerance, needsProof: false));
    }

    [Theory]
    [InlineData(1.2, 1.0, true)]
    [InlineData(double.NaN, 1.0, true)]
    [InlineData(double.PositiveInfinity, 1.0, true)]
    [InlineData(1.2, 1.2, false)]
    [InlineData(1.0, 0.5, false)]
    public void ARiseThatTheRoundCouldNotSeeIsUndone(double measured, double expected, bool undone) =>
        Assert.Equal(undone ? Decision.Undo : Decision.Continue, Decide(Usual with { Measured = measured, Expected = expected }));

    [Fact]
    public void AGoalMetInVainOnSettledColumnsRepairsAlpha()
    {
        RoundResult inVain = Usual with { Stalls = 1, Best = new(1, 0.5) };
        Assert.Equal(Decision.Continue, Decide(inVain));
        Assert.Equal(Decision.RepairAlpha, Decide(inVain with { ColumnsAreSettled = true }));
        Assert.Equal(Decision.Continue, Decide(inVain with { ColumnsAreSettled = true, Reached = false }));
    }

    [Fact]
    public void WithoutProgressTheLastResortTakesTurnsForEver()
    {
        var history = new SolveHistory(firstGap: 1);
        bool[] resorts = [.. Enumerable.Range(0, 11).Select(_ => Decide(Usual with { Stalls = history.CountStalls(0.95) }) == Decision.LastResort)];
        Assert.Equal([false, false, true, true, true, false, false, false, true, true, true], resorts);
        Assert.Equal(0, history.CountStalls(0.85));
    }

    [Theory]
    [InlineData(0.1, 0.1, 0.5, true, true, "Continue")]
    [InlineData(0.001, 0.001, 0.5, false, true, "Unshrink")]
    [InlineData(0.001, 0.001, 0.5, true, true, "RepairAlpha")]
    [InlineData(0.001, 0.001, 0.5, true, false, "Reached")]
    [InlineData(0.005, 0.1, 0.994, true, true, "Reached")]
    [InlineData(double.NaN, 0, double.NaN, true, true, "Continue")]
    public void AStepIsJudgedByThePartsOfItsGap(double rowsGap, double columnGap, double bound, bool complete, bool certify, string expected) => Assert.Equal(
        expected, (Goal with { Certify = certify }).Decide(new Estimate(new SweepTotals { Gap = rowsGap }, 1, bound, columnGap), complete, strictness: 1).ToString());

    [Theory]
    [InlineData(1, 1 + 1e-12, true)]
    [InlineData(0, 0, true)]
    [InlineData(1, 1 + 1e-6, false)]
    [InlineData(0, 1e-6, false)]
    [InlineData(double.NaN, 0, false)]
    [InlineData(1, double.NaN, false)]
    [InlineData(double.PositiveInfinity, 0, false)]
    public void ACertificateForgivesRoundingOnly(double objective, double bound, bool converged)
    {
        var certificate = new Certificate(objective, bound);
        Assert.Equal(converged, certificate.IsWithin(Tolerance));
        Assert.Equal(converged ? objective : bound, certificate.Rounded.LowerBound);
    }

    private static Decision Decide(RoundResult result) => result.Decide(Tolerance, needsProof: true);
}
