namespace MLNet.NesterovTrainers.Tests.Restarted;

/// <summary>How near the restarted method ends to the optimum, on real data and on awkward input.</summary>
public class RestartedOptimumTests
{
    private static readonly Dataset Plain = Generated.Dense(600, 20);

    private static readonly Dictionary<string, Func<Dataset>> Awkward = new(HardProblems.All)
    {
        ["one row"] = () => Dataset.Dense((true, [1, 2])),
        ["one class"] = () => new(Plain.Rows.Where(row => row.Label)),
        ["repeated rows"] = () => new(Plain.Rows.Take(150).SelectMany(row => Enumerable.Repeat(row, 8))),
        ["repeated separable rows"] = () => new(Plain.Rows.Take(15).SelectMany(row => Enumerable.Repeat(row, 64))),
        ["sorted rows"] = () => new(Plain.Rows.OrderBy(row => row.Label)),
        ["alternating labels"] = () => new(
            Plain.Rows.Where(row => row.Label).Zip(Plain.Rows.Where(row => !row.Label), (a, b) => new[] { a, b })
                .SelectMany(pair => pair)),
        ["an outlier"] = () => Outliers.Clean().Plant(-1e6f),
        ["an outlier on its own side"] = () => Outliers.Clean().Plant(1e6f),
        ["a row in the wrong unit"] = () => ScaleOneRow(1e5f),
        ["fill values"] = () => Outliers.Clean().MapFeatures((x, i) => i % 50 == 5 ? [.. x[..4], -9999] : x),
    };

    [RealDataTheory]
    [InlineData("heart_scale")]
    [InlineData("a9a.gz")]
    [InlineData("rcv1.sample.gz")]
    [InlineData("reuters.gz")]
    [InlineData("spambase.gz")]
    public void ItEndsSparseAndWithinOnePercentOfTheKnownOptima(string file) => Assert.All(
        SharedData.Optima().Where(optimum => optimum.File == file),
        optimum =>
        {
            Dataset data = SharedData.Load(file);
            TrainingReport report = Check.TrueReport(data, Trainers.Fit(data.View(), optimum.L1, optimum.L2, options =>
                (options.Method, options.FitBias) = (NesterovMethod.Restarted, optimum.Bias)));

            Assert.InRange(report.Iterations, 1, 100);
            Assert.InRange(report.Objective / optimum.Objective, 1 - 1e-6, 1.01);
            Assert.InRange(report.LowerBound / optimum.Objective, 0, 1 + 1e-6);
            Assert.InRange(report.NonZeroWeights, 1, (2 * optimum.NonZeros) + 15 ?? data.Width);
        });

    [Theory]
    [InlineData("one row")]
    [InlineData("two rows")]
    [InlineData("one class")]
    [InlineData("repeated rows")]
    [InlineData("sorted rows")]
    [InlineData("alternating labels")]
    [InlineData("60 unscaled rows")]
    [InlineData("an outlier")]
    [InlineData("an outlier on its own side")]
    [InlineData("a row in the wrong unit")]
    [InlineData("fill values")]
    [InlineData("Unix times")]
    [InlineData("one column near the largest float")]
    [InlineData("one column near the smallest float")]
    [InlineData("all columns times 1e30")]
    [InlineData("constant, duplicated and zero columns")]
    [InlineData("only zero rows")]
    [InlineData("each row with both labels")]
    public void AwkwardInputNeedsNoTuning(string name) => Assert.All(FitEveryWay(name), pair =>
        Assert.InRange(pair.Restarted.Objective, 0, (1.02 * pair.Certified.Objective) + 1e-3));

    [Theory]
    [InlineData("repeated separable rows")]
    [InlineData("1 positive in 10,000")]
    public void WhereItEndsFarOffItSaysSo(string name) => Assert.All(FitEveryWay(name), pair => Assert.True(
        pair.Restarted.StopReason != StopReason.Converged
            || 0.99 * pair.Restarted.Objective <= pair.Certified.Objective,
        pair.Restarted.ToString()));

    [Fact]
    public void AnOutlierThatHoldsBackAWeightIsNamed()
    {
        var log = new ListLogger();
        var options = new SrsgOptions { Method = NesterovMethod.Restarted, Logger = log };
        TrainingReport report = Trainers.Fit(Outliers.Clean().Plant(-1e6f).View(), options).Report();

        Assert.Equal(StopReason.MaximumIterations, report.StopReason);
        Assert.Contains(log.Warnings, warning => warning.Contains("far beyond its usual", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(41)]
    public void PassesWithoutTheOutliersAreCountedAndAnnounced(int passes)
    {
        Dataset data = ScaleOneRow(-1e5f);
        List<TrainingProgress> heard = [];
        var options = new SrsgOptions
        {
            Method = NesterovMethod.Restarted,
            Loss = NesterovLoss.Hinge,
            MaximumNumberOfIterations = passes,
            ConvergenceTolerance = 0,
            Progress = new OnProgress(heard.Add),
        };

        Assert.Equal(passes, Check.TrueReport(data, Trainers.Fit(data.View(), options)).Iterations);
        Assert.Equal(passes, heard.Count);
    }

    private static Dataset ScaleOneRow(float factor) =>
        Outliers.Clean().MapFeatures((x, i) => i == 7 ? [.. x.Select(value => value * factor)] : x);

    /// <summary>The checked reports of both trainers and both losses, with a bias and without.</summary>
    private static IEnumerable<(TrainingReport Restarted, TrainingReport Certified)> FitEveryWay(string name)
    {
        Dataset data = Awkward[name]();
        IDataView view = data.View();
        IEnumerable<NesterovTrainerOptions> ways =
            from loss in Enum.GetValues<NesterovLoss>()
            from bias in Enumerable.Range(0, 2)
            from options in Trainers.Both(options => (options.Loss, options.FitBias) = (loss, bias == 1))
            select options;
        foreach (NesterovTrainerOptions options in ways)
        {
            TrainingReport certified = Trainers.Fit(view, options).Report();
            options.Method = NesterovMethod.Restarted;
            TrainingReport restarted = Check.TrueReport(data, Trainers.Fit(view, options));
            Check.SameOptimum(certified, restarted);
            yield return (restarted, certified);
        }
    }
}
