namespace MLNet.NesterovTrainers.Tests.Optimizer;

/// <summary>Fits the slope of log error against log t for the last iterate, and shows that a broken method misses it.</summary>
public class RateTests
{
    private static readonly Dictionary<string, Case> Cases = new()
    {
        ["(13)"] = new(NesterovSchedule.Convex(0.1), -0.45, 30_000, seed => Median(seed, Penalty.None, ConstraintSet.Box(-2, 2), 0)),
        ["(18)"] = new(NesterovSchedule.Convex(0.1), -0.45, 30_000, seed => Median(seed, Penalty.L1(0.2), ConstraintSet.None, 0)),
        ["(15)"] = new(NesterovSchedule.StronglyConvex(1), -0.9, 30_000, seed => Median(seed, Penalty.None, ConstraintSet.L2Ball(100), 1)),
        ["(19)"] = new(NesterovSchedule.StronglyConvex(1), -0.9, 30_000, seed => Median(seed, Penalty.L1(0.2), ConstraintSet.None, 1)),
        ["(6)"] = new(NesterovSchedule.Smooth(1), -1.9, 3000, _ => Quadratic()),
        ["(6), FISTA"] = new(NesterovSchedule.SmoothFista(1), -1.9, 3000, _ => Quadratic()),
    };

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void TheLastIterateHasThePapersRate(string name) => Assert.InRange(Slope(Cases[name], Cases[name].Schedule), -3, Cases[name].Slope);

    [Theory]
    [MemberData(nameof(Names))]
    public void WithoutExtrapolationItDoesNot(string name)
    {
        NesterovSchedule right = Cases[name].Schedule;
        Assert.InRange(Slope(Cases[name], new NesterovSchedule((_, _) => 1, right.StepSize, right.StrongConvexity)), Cases[name].Slope + 0.1, 3);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void WithStepsThatFallAtTheWrongRateItDoesNot(string name)
    {
        NesterovSchedule right = Cases[name].Schedule;
        double power = name is "(13)" or "(18)" ? 0.5 : -1;
        Assert.InRange(Slope(Cases[name], new NesterovSchedule(right.Theta, t => right.StepSize(t) * Math.Pow(t, power), right.StrongConvexity)), Cases[name].Slope + 0.1, 3);
    }

    [Fact]
    public void TheSmoothRulesGiveThePapersTheta()
    {
        (NesterovSchedule plain, NesterovSchedule fista) = (NesterovSchedule.Smooth(4), NesterovSchedule.SmoothFista(4));
        Assert.Equal((1, 0.5, 0.25), (plain.Theta(1, 1), plain.Theta(3, 1), plain.StepSize(9)));
        Assert.Equal((1, 0.25), (fista.Theta(1, 1), fista.StepSize(9)));
        double next = fista.Theta(5, 0.3);
        Assert.Equal(1 / 0.09, (1 - next) / (next * next), 1e-12);
    }

    private static double Slope(Case test, NesterovSchedule schedule)
    {
        long[] times = [test.Steps / 100, test.Steps / 30, test.Steps / 10, test.Steps / 3, test.Steps];
        double[] errors = new double[times.Length];
        for (int seed = 0; seed < 4; seed++)
        {
            Function function = test.Make(seed);
            var optimizer = new NesterovOptimizer(function.Start, function.Subgradient, schedule, function.Penalty, function.ConstraintSet);
            for (int k = 0; k < times.Length; k++)
            {
                optimizer.Step(times[k] - optimizer.StepCount);
                errors[k] += function.Error(optimizer.Current.ToArray());
            }
        }

        double[] x = [.. times.Select(t => Math.Log(t) - times.Average(other => Math.Log(other)))];
        return x.Zip(errors, (logTime, error) => logTime * Math.Log(error)).Sum() / x.Sum(value => value * value);
    }

    /// <summary>
    /// In each coordinate, E|w − z| + (μ/2)w² with z uniform on [0, 2], from one draw of z. On [0, 2] the mean is
    /// (w − 1)²/2 + 1/2, so the minimum with the penalty is at (1 − λ₁)/(1 + μ).
    /// </summary>
    private static Function Median(int seed, Penalty penalty, ConstraintSet constraint, double mu)
    {
        var random = new Random(seed);
        double Value(double w) => (Math.Abs(w - 1) <= 1 ? (((w - 1) * (w - 1)) + 1) / 2 : Math.Abs(w - 1)) + (mu * w * w / 2) + (penalty.L1Regularization * Math.Abs(w));
        void Draw(ReadOnlySpan<double> point, Span<double> subgradient)
        {
            for (int j = 0; j < point.Length; j++)
            {
                subgradient[j] = Math.Sign(point[j] - (2 * random.NextDouble())) + (mu * point[j]);
            }
        }

        return new Function([.. Enumerable.Repeat(-2.0, 30)], Draw, w => w.Sum(value => Value(value) - Value((1 - penalty.L1Regularization) / (1 + mu))), penalty, constraint);
    }

    /// <summary>A quadratic with curvatures spread evenly over ten decades, so that no rate is linear within the steps taken.</summary>
    private static Function Quadratic()
    {
        double[] curvatures = [.. Enumerable.Range(0, 200).Select(j => Math.Pow(10, -j / 20.0))];
        void Gradient(ReadOnlySpan<double> point, Span<double> gradient)
        {
            for (int j = 0; j < point.Length; j++)
            {
                gradient[j] = curvatures[j] * point[j];
            }
        }

        return new Function([.. curvatures.Select(_ => 1.0)], Gradient, w => w.Select((value, j) => curvatures[j] * value * value / 2).Sum(), Penalty.None, ConstraintSet.None);
    }

    private sealed record Function(double[] Start, Subgradient Subgradient, Func<double[], double> Error, Penalty Penalty, ConstraintSet ConstraintSet);

    private sealed record Case(NesterovSchedule Schedule, double Slope, long Steps, Func<int, Function> Make);
}
