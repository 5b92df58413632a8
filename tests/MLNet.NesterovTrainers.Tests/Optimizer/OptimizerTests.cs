namespace MLNet.NesterovTrainers.Tests.Optimizer;

public class OptimizerTests
{
    private static readonly Dictionary<string, (ConstraintSet Set, Func<double[], bool> Contains)> Sets = new()
    {
        ["none"] = (ConstraintSet.None, _ => true),
        ["L2 ball"] = (ConstraintSet.L2Ball(1), w => w.Sum(x => x * x) <= 1 + 1e-12),
        ["L1 ball"] = (ConstraintSet.L1Ball(1.5), w => w.Sum(Math.Abs) <= 1.5 + 1e-12),
        ["box"] = (ConstraintSet.Box(0.2, 0.9), w => w.All(x => x is >= 0.2 and <= 0.9)),
        ["non-negative"] = (ConstraintSet.NonNegative, w => w.All(x => x >= 0)),
        ["uneven box"] = (ConstraintSet.Box([-1, 0.5, -3], [0, 2, -0.1]), w => w is [>= -1 and <= 0, >= 0.5 and <= 2, >= -3 and <= -0.1]),
    };

    public static TheoryData<string> SetNames => [.. Sets.Keys];

    [Theory]
    [MemberData(nameof(SetNames))]
    public void AStepIsTheExactMinimiserOfItsSubproblem(string name)
    {
        var random = new Random(1);
        double[] Draw(double size) => [.. Enumerable.Range(0, 3).Select(_ => size * (random.NextDouble() - 0.5))];
        foreach (Penalty penalty in Enumerable.Repeat(new[] { Penalty.None, Penalty.L1(0.7), Penalty.ElasticNet(0.4, 1.5) }, 20).SelectMany(three => three))
        {
            double[] g = Draw(10);
            var optimizer = new NesterovOptimizer(Draw(2), (_, subgradient) => g.CopyTo(subgradient), NesterovSchedule.Smooth(2), penalty, Sets[name].Set);
            double[] y = optimizer.Current.ToArray();
            optimizer.Step();
            double[] step = optimizer.Current.ToArray();
            double Value(double[] w) => w.Select((x, j) => (g[j] * x) + (penalty.L1Regularization * Math.Abs(x)) + (penalty.L2Regularization * x * x / 2) + ((x - y[j]) * (x - y[j]))).Sum();

            // The subproblem is convex, so a point that no feasible neighbour beats is its minimiser.
            double[][] neighbours = [.. Enumerable.Range(0, 600).Select(_ => step.Zip(Draw(0.01), (x, d) => x + d).ToArray()).Where(Sets[name].Contains)];
            Assert.True(Sets[name].Contains(y) && Sets[name].Contains(step) && neighbours.Length > 20);
            Assert.InRange(Value(step), double.MinValue, neighbours.Min(Value) + 1e-12);
        }
    }

    [Fact]
    public void TheL1BallKeepsExactZeros() => Assert.Equal([1.5, 0, -0.5, 0], Project([3, 1, -2, 0.1], ConstraintSet.L1Ball(2)));

    [Fact]
    public void ACustomSetWorksWithoutL1AndIsRefusedWithIt()
    {
        var diagonal = ConstraintSet.Custom(point => point.Fill((point[0] + point[1]) / 2));
        static void Toward(ReadOnlySpan<double> w, Span<double> g) => (g[0], g[1]) = (w[0] - 1, w[1] - 5);

        var optimizer = new NesterovOptimizer([0, 0], Toward, NesterovSchedule.SmoothFista(1), Penalty.ElasticNet(0, 1), diagonal);
        optimizer.Step(100);
        Assert.All(optimizer.Current.ToArray(), value => Assert.Equal(1.5, value, 1e-9));
        Assert.Throws<ArgumentException>(() => new NesterovOptimizer([0, 0], Toward, NesterovSchedule.Convex(), Penalty.L1(0.1), diagonal));
    }

    [Fact]
    public void ProjectedStepsFollowEquation13()
    {
        static double Slope(double w) => Math.Sign(w - 0.29) - 0.3;

        var optimizer = new NesterovOptimizer([0], (w, g) => g[0] = Slope(w[0]), NesterovSchedule.Convex(), constraint: ConstraintSet.Box(0, 0.3));
        (double before, double now) = (0, 0);
        for (int t = 1; t <= 200; t++)
        {
            double y = now + (2.0 / (t + 1) * ((t / 2.0) - 1) * (now - before));
            (before, now) = (now, Math.Clamp(y - (Slope(y) * Math.Pow(t + 1, -1.5)), 0, 0.3));
            optimizer.Step();
            Assert.Equal(now, optimizer.Current[0], 1e-12);
        }
    }

    [Fact]
    public void AFailedOrCancelledStepChangesNothing()
    {
        double factor = 1;
        NesterovOptimizer Make() => new([1], (w, g) => g[0] += factor * w[0], NesterovSchedule.Smooth(10));

        (NesterovOptimizer interrupted, NesterovOptimizer straight) = (Make(), Make());
        straight.Step(6);
        interrupted.Step(3);
        factor = double.NaN;
        Assert.Contains("step 4", Assert.Throws<InvalidOperationException>(() => interrupted.Step()).Message, StringComparison.Ordinal);
        factor = 1;
        Assert.Throws<OperationCanceledException>(() => interrupted.Step(1, new CancellationToken(canceled: true)));
        interrupted.Step(3);
        Assert.Equal((6, straight.Current[0]), (interrupted.StepCount, interrupted.Current[0]));
    }

    [Fact]
    public void BadArgumentsAreRefused() => Assert.All<Func<object>>(
        [
            () => Penalty.L1(-1), () => Penalty.ElasticNet(0, double.NaN), () => ConstraintSet.L1Ball(0), () => ConstraintSet.L2Ball(-1), () => ConstraintSet.Box(1, 0),
            () => ConstraintSet.Box([0], [1, 1]), () => NesterovSchedule.Convex(0), () => NesterovSchedule.StronglyConvex(0), () => NesterovSchedule.Smooth(0),
            () => Project([], ConstraintSet.None), () => Project([double.NaN], ConstraintSet.None), () => Project([1, 2], ConstraintSet.Box([0], [1])),
        ],
        make => Assert.ThrowsAny<ArgumentException>(make));

    private static double[] Project(double[] point, ConstraintSet set) => new NesterovOptimizer(point, (_, _) => { }, NesterovSchedule.Convex(), constraint: set).Current.ToArray();
}
