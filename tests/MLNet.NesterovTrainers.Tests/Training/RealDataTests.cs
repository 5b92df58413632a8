namespace MLNet.NesterovTrainers.Tests.Training;

public class RealDataTests
{
    // The known optima hold to about this.
    private const double Slack = 2e-7;

    public static TheoryData<string> AllOptima => Names(_ => true);

    public static TheoryData<string> TallOptima => Names(optimum => optimum.File is "a9a.gz" or "covtype.scale.gz");

    public static TheoryData<string> SmallOptima => Names(optimum => optimum.File is "heart_scale" or "a9a.gz");

    [RealDataTheory]
    [MemberData(nameof(AllOptima))]
    public void DefaultsReachTheOptimum(string name)
    {
        (Optimum optimum, TrainingReport report) = Fit(name, _ => { });
        Assert.Equal(StopReason.Converged, report.StopReason);
        Assert.InRange(report.Objective, optimum.Objective - Slack, 1.01 * optimum.Objective);
        Assert.InRange(report.NonZeroWeights, 1, (1.1 * optimum.NonZeros) + 2 ?? int.MaxValue);
    }

    [RealDataTheory]
    [MemberData(nameof(TallOptima))]
    public void ATightToleranceIsMet(string name)
    {
        (Optimum optimum, TrainingReport report) = Fit(name, options => options.ConvergenceTolerance = 1e-4);
        Assert.Equal(StopReason.Converged, report.StopReason);
        Assert.InRange(report.Objective, optimum.Objective - Slack, 1.0001 * optimum.Objective);
    }

    [RealDataTheory]
    [InlineData(0.002f)]
    [InlineData(0.003f)]
    [InlineData(0.004f)]
    public void OneHotColumnsLeaveNoTracesOfWeights(float l1)
    {
        // At these strengths, the optimum has three or four weights, each near 1 or 2.
        Dataset data = SharedData.Load("a9a.gz");
        LinearBinaryModelParameters model = Trainers.Fit(data.View(), l1, 0);
        Assert.InRange(Check.Converged(data, model).NonZeroWeights, 3, 4);
    }

    [RealDataTheory]
    [MemberData(nameof(SmallOptima))]
    public void TheStochasticMethodApproachesTheOptimum(string name)
    {
        (Optimum optimum, TrainingReport report) = Fit(name, options => options.Method = NesterovMethod.Stochastic);
        Assert.InRange(report.Objective, optimum.Objective, 1.2 * optimum.Objective);
        Assert.True(report.LowerBound > 0);
    }

    [RealDataTheory]
    [InlineData("a9a", 0.01)]
    [InlineData("reuters", 0.01)]
    [InlineData("sms", 0.01)]
    [InlineData("rcv1.sample", 0.04)] // A thousand rows are too few to choose among 47,236 words, so L1 costs accuracy here.
    public void DefaultsAreAsAccurateAsTheStockTrainers(string name, double srsgAllowance)
    {
        (Dataset train, Dataset test) = SharedData.Split(name);
        var ml = new MLContext(1);
        IDataView view = train.Cached(ml);
        BinaryClassificationCatalog.BinaryClassificationTrainers trainers = ml.BinaryClassification.Trainers;
        double best = new[] { trainers.LinearSvm().Fit(view).Model, trainers.SdcaNonCalibrated().Fit(view).Model, trainers.AveragedPerceptron().Fit(view).Model }.Max(test.Accuracy);
        Assert.InRange(test.Accuracy(trainers.NesterovPsg().Fit(view).Model), best - 0.01, 1);
        Assert.InRange(test.Accuracy(trainers.NesterovSrsg().Fit(view).Model), best - srsgAllowance, 1);
    }

    [RealDataTheory]
    [InlineData("a9a")]
    [InlineData("reuters")]
    [InlineData("sms")]
    public void TheSearchedStrengthIsNearlyTheBestInHindsight(string name)
    {
        (Dataset train, Dataset test) = SharedData.Split(name);
        var ml = new MLContext(1);
        IDataView view = train.Cached(ml);
        double bestL1 = ml.BinaryClassification.Trainers.NesterovSrsg().FitPath(view, 40).Max(point => test.Accuracy(point.Model));
        double bestL2 = Enumerable.Range(0, 13).Max(k => test.Accuracy(Trainers.Fit(view, 0, MathF.Pow(10, -1 - (k / 2f)))));

        // Neighbouring strengths differ by a few test rows, so one seed's folds are luck.
        double Searched(NesterovTrainerOptions options) => Enumerable.Range(1, 2).Average(seed =>
        {
            (options.RegularizationSearch, options.Seed) = (RegularizationSearch.BestScore, seed);
            return test.Accuracy(Trainers.Fit(view, options));
        });

        Assert.InRange(Searched(new SrsgOptions()), bestL1 - 0.005, 1);
        Assert.InRange(Searched(new PsgOptions()), bestL2 - 0.005, 1);
    }

    private static TheoryData<string> Names(Func<Optimum, bool> wanted) =>
        SharedData.IsPresent ? [.. SharedData.Optima().Where(wanted).Select(optimum => optimum.ToString())] : ["absent"];

    private static (Optimum, TrainingReport) Fit(string name, Action<NesterovTrainerOptions> configure)
    {
        Optimum optimum = SharedData.Optima().Single(optimum => optimum.ToString() == name);
        Dataset data = SharedData.Load(optimum.File);
        TrainingReport report = Check.TrueReport(data, Trainers.Fit(data.View(), optimum.L1, optimum.L2, configure + (options => options.FitBias = optimum.Bias)));
        Assert.InRange(report.LowerBound, 0, optimum.Objective + Slack);
        return (optimum, report);
    }
}
