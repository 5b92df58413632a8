using System.Numerics;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Optimization.Certified;

namespace MLNet.NesterovTrainers.Tests.Solver;

/// <summary>Checks the loss and the penalty against their definitions, by search on a grid.</summary>
public class PartTests
{
    private static readonly double[] Slacks = [-2, -0.3, 0, 0.25, 1, 3];

    [Fact]
    public void TheHingeAgreesWithItsDual() => CheckLoss(default(Hinge), mostAlpha: 1);

    [Fact]
    public void TheSquaredHingeAgreesWithItsDual() => CheckLoss(default(SquaredHinge), mostAlpha: 10);

    [Fact]
    public void EveryOptionHasALossOfItsOwnAndAnUnknownOneThrows()
    {
        NesterovLoss[] kinds = Enum.GetValues<NesterovLoss>();
        Assert.All(kinds, kind => Assert.Equal(kind.ToString(), Losses.Of(kind).GetType().Name));
        Assert.Throws<ArgumentOutOfRangeException>(() => Losses.Of(kinds.Max() + 1));
    }

    [Fact]
    public void EveryLossKnowsItsDualUnderScaling() => Assert.All(Enum.GetValues<NesterovLoss>(), kind =>
    {
        double[] alphas = [0, 0.1, 0.7, 1];
        ILoss loss = Losses.Of(kind);
        DualCurve curve = loss.DualUnderScaling(alphas.Average(), alphas.Average(loss.DualValue));
        foreach (double scale in new[] { 0, 0.3, 1 })
        {
            Assert.Equal(alphas.Average(alpha => loss.DualValue(scale * alpha)), curve.ScaledBy(scale).Unscaled, 1e-15);
        }
    });

    [Theory]
    [InlineData(0.5, 2, 0, -10, 10)]
    [InlineData(0, 0.7, -1, -10, 10)]
    [InlineData(0.4, 1, 2, -10, 10)]
    [InlineData(0.4, 1, 0, 0, 0.5)]
    [InlineData(0.2, 0, 0, -1, 2)]
    public void ThePenaltyAgreesWithItsConjugateAndItsProximalStep(
        double l1, double l2, double anchor, double minimum, double maximum) => Assert.All(Slacks, u =>
    {
        double Gain(double w) => (u * w) - (l1 * Math.Abs(w)) - (l2 / 2 * (w - anchor) * (w - anchor));

        var penalty = new ColumnPenalty(l1, l2, anchor, minimum, maximum);
        var terms = PenaltyVector.Of(penalty);
        double step = Grid(minimum, maximum).MaxBy(w => Gain(w) - (w * w));
        Assert.Equal(Grid(minimum, maximum).Max(Gain), terms.Conjugate(new Vector<double>(u), out _)[0], 1e-4);
        Assert.Equal(step, penalty.Minimiser(u, curvature: 2), 1e-3);
        Assert.Equal(Math.Abs(step) > 1e-3, penalty.Violation(u) > 1);
    });

    [Theory]
    [InlineData(1e-300)]
    [InlineData(0.3)]
    [InlineData(1e76)]
    public void ACurvatureIsRoundedUpOverTheRangeOfADouble(double q) =>
        Assert.InRange(new Curvature(q).Value, q, q * (1 + 2e-6));

    [Theory]
    [InlineData(1000, 1, 1)]
    [InlineData(1, 1, 0)]
    [InlineData(1, 1000, -1)]
    public void TheScaleFollowsTheLargerPartOfTheGap(double columnGap, double rowsGap, int direction)
    {
        var scale = new ProximalScale();
        bool[] changes =
        [
            .. Enumerable.Range(0, Tuning.StepsPerAdaptation)
                .Select(_ => scale.Adapt(new Estimate(new SweepTotals { Gap = rowsGap }, 1e6, 0, columnGap))),
        ];
        Assert.Equal(
            (direction, direction != 0, false),
            (Math.Sign(scale.Value - Tuning.FirstScale), changes[^1], changes[..^1].Contains(true)));
    }

    private static IEnumerable<double> Grid(double first, double last) =>
        Enumerable.Range(0, 20_001).Select(k => first + ((last - first) * k / 20_000));

    private static void CheckLoss(ILoss loss, double mostAlpha) => Assert.All(Slacks, slack =>
    {
        double Dual(double alpha) => loss.DualValue(alpha) - (alpha * (1 - slack));

        Assert.Equal(Grid(0, mostAlpha).Max(Dual), loss.Value(slack), 1e-6);
        Assert.Equal(Dual(loss.Slope(slack)), loss.Value(slack), 1e-12);
        Assert.All(new[] { 0, 0.4, 1 }, alpha =>
        {
            Assert.Equal(
                Grid(0, mostAlpha).MaxBy(next => Dual(next) - (1.5 * (next - alpha) * (next - alpha) / 2)),
                loss.DualStep(alpha, slack, 1.5),
                1e-3);
            Assert.True(!loss.IsAtBound(alpha, slack) || loss.DualStep(alpha, slack, 1.5) == alpha);
        });
        Assert.Equal(slack < 0, loss.IsAtBound(0, slack) && slack != 0);
        Assert.Equal(
            Grid(-1, 1).MinBy(bias => (0.3 * loss.Value(1 - bias)) + (0.7 * loss.Value(1 + bias))),
            loss.BestConstant(0.3),
            1e-3);
    });
}
