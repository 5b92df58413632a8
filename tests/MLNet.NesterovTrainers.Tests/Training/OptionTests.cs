namespace MLNet.NesterovTrainers.Tests.Training;

public class OptionTests
{
    private static readonly Dataset Data = Generated.Dense(1000, 30, noise: 2);

    private static readonly Dictionary<string, Action<SrsgOptions>> BadOptions = new()
    {
        ["L1Regularization"] = options => options.L1Regularization = -1,
        ["L1Regularization NaN"] = options => options.L1Regularization = float.NaN,
        ["L1Regularization with a search"] = options =>
            (options.L1Regularization, options.RegularizationSearch) = (0.1f, RegularizationSearch.BestScore),
        ["L2Regularization"] = options => options.L2Regularization = float.PositiveInfinity,
        ["MaximumNonZeroWeights"] = options => options.MaximumNonZeroWeights = -1,
        ["Method"] = options => options.Method = (NesterovMethod)5,
        ["Method with a budget"] =
            options => (options.Method, options.MaximumNonZeroWeights) = (NesterovMethod.Stochastic, 5),
        ["Method Restarted with a budget"] =
            options => (options.Method, options.MaximumNonZeroWeights) = (NesterovMethod.Restarted, 5),
        ["Loss"] = options => options.Loss = (NesterovLoss)5,
        ["RegularizationSearch"] = options => options.RegularizationSearch = (RegularizationSearch)5,
        ["NumberOfFolds"] = options => options.NumberOfFolds = 1,
        ["PositiveInstanceWeight"] = options => options.PositiveInstanceWeight = 0,
        ["ConvergenceTolerance"] = options => options.ConvergenceTolerance = -0.1,
        ["ConvergenceTolerance NaN"] = options => options.ConvergenceTolerance = double.NaN,
        ["MaximumNumberOfIterations"] = options => options.MaximumNumberOfIterations = 0,
        ["BatchSize"] = options => options.BatchSize = 0,
        ["StepScale"] = options => options.StepScale = 0,
        ["NumberOfThreads"] = options => options.NumberOfThreads = 0,
        ["MemoryBudgetInBytes"] = options => options.MemoryBudgetInBytes = 0,
        ["TemporaryDirectory"] = options => options.TemporaryDirectory = "",
        ["LabelColumnName"] = options => options.LabelColumnName = null!,
        ["FeatureColumnName"] = options => options.FeatureColumnName = " ",
        ["ExampleWeightColumnName"] = options => options.ExampleWeightColumnName = "",
    };

    public static TheoryData<string> BadOptionNames => [.. BadOptions.Keys];

    [Theory]
    [MemberData(nameof(BadOptionNames))]
    public void ABadOptionIsRefusedByName(string name)
    {
        var options = new SrsgOptions();
        BadOptions[name](options);
        Assert.Equal(
            name.Split(' ')[0],
            Assert.ThrowsAny<ArgumentException>(
                () => new MLContext().BinaryClassification.Trainers.NesterovSrsg(options)).ParamName);
    }

    [Fact]
    public void OptionsAreCopied()
    {
        var options = new PsgOptions { L2Regularization = 0.5f };
        NesterovPsgTrainer trainer = new MLContext().BinaryClassification.Trainers.NesterovPsg(options);
        (options.L2Regularization, options.LabelColumnName) = (9, "Other");
        Assert.Equal(0.5f, trainer.Fit(Data.View()).Model.Report().L2Regularization);
    }

    [Fact]
    public void TheShortOverloadsPassEveryArgumentOn()
    {
        var ml = new MLContext(1);
        IDataView view = Data.Map((row, i) => row with { Weight = 1 + (i % 4) }).View();
        IDataView renamed = ml.Transforms.CopyColumns("y", "Label")
            .Append(ml.Transforms.CopyColumns("x", "Features"))
            .Append(ml.Transforms.CopyColumns("w", "Weight"))
            .Append(ml.Transforms.SelectColumns("y", "x", "w")).Fit(view).Transform(view);
        static void Configure(NesterovTrainerOptions options) =>
            (options.ExampleWeightColumnName, options.MaximumNumberOfIterations) = ("Weight", 3);

        Check.Identical(
            Trainers.Fit(view, 0.01f, 0.02f, Configure),
            ml.BinaryClassification.Trainers.NesterovSrsg("y", "x", "w", 0.01f, 0.02f, 3).Fit(renamed).Model);
        Check.Identical(
            Trainers.Fit(view, 0, 0.02f, Configure),
            ml.BinaryClassification.Trainers.NesterovPsg("y", "x", "w", 0.02f, 3).Fit(renamed).Model);
    }

    [Fact]
    public void MoreL1LeavesFewerWeights() =>
        Assert.InRange(
            Trainers.Fit(Data.View(), 0.05f, 0).Report().NonZeroWeights,
            1,
            Trainers.Fit(Data.View(), 0.001f, 0).Report().NonZeroWeights / 2);

    [Theory]
    [InlineData(0f)]
    [InlineData(0.001f)]
    public void MoreL2GivesSmallerWeights(float l1) =>
        Assert.InRange(
            Trainers.Fit(Data.View(), l1, 2).Weights.Max(),
            0.01,
            Trainers.Fit(Data.View(), l1, 0.01f).Weights.Max() / 2);

    [Theory]
    [InlineData(NesterovMethod.Certified)]
    [InlineData(NesterovMethod.Stochastic)]
    [InlineData(NesterovMethod.Restarted)]
    public void FitBiasDecidesWhetherThereIsABias(NesterovMethod method)
    {
        Assert.InRange(Trainers.Fit(Data.View(), new PsgOptions { Method = method }).Bias, 0.02, 1);
        Assert.Equal(0, Trainers.Fit(Data.View(), new PsgOptions { Method = method, FitBias = false }).Bias);
    }

    [Theory]
    [InlineData(4f, false, NesterovMethod.Certified)]
    [InlineData(1f, true, NesterovMethod.Certified)]
    [InlineData(4f, true, NesterovMethod.Stochastic)]
    [InlineData(4f, true, NesterovMethod.Restarted)]
    public void ClassWeightsChangeTheObjectiveAsExampleWeightsWould(
        float positiveWeight, bool balance, NesterovMethod method)
    {
        var data = new Dataset(
            Data.Rows.Where(row => row.Label).Take(100).Concat(Data.Rows.Where(row => !row.Label).Take(400)));
        Dataset weighted =
            data.Map((row, _) => row with { Weight = row.Label ? positiveWeight * (balance ? 4 : 1) : 1 });
        void Configure(NesterovTrainerOptions options) =>
            (options.PositiveInstanceWeight, options.BalanceClasses, options.Method) =
                (positiveWeight, balance, method);

        TrainingReport report = Check.TrueReport(weighted, Trainers.Fit(data.View(), 0, 0.1f, Configure));
        var byColumn = Trainers.Fit(weighted.View(), 0, 0.1f, options => options.ExampleWeightColumnName = "Weight");
        Check.Close(byColumn.Report().Objective, report.Objective, 0.03);
    }

    [Fact]
    public void ATighterToleranceTakesMorePassesToASmallerGap()
    {
        TrainingReport loose =
            Check.Converged(Data, Trainers.Fit(Data.View(), new SrsgOptions { ConvergenceTolerance = 0.1 }), 0.1);
        TrainingReport tight =
            Check.Converged(Data, Trainers.Fit(Data.View(), new SrsgOptions { ConvergenceTolerance = 1e-5 }), 1e-5);
        Assert.True(loose.Iterations < tight.Iterations && loose.RelativeGap > 1e-4);
    }

    [Theory]
    [InlineData(NesterovMethod.Certified, 1, "MaximumNumberOfIterations")]
    [InlineData(NesterovMethod.Certified, 3, "MaximumNumberOfIterations")]
    [InlineData(NesterovMethod.Stochastic, 3, "NesterovMethod.Certified")]
    [InlineData(NesterovMethod.Restarted, 1, "bound lags")]
    [InlineData(NesterovMethod.Restarted, 3, "bound lags")]
    public void ARunThatStopsEarlyWarnsAndSaysWhatToTry(NesterovMethod method, int passes, string advice)
    {
        var log = new ListLogger();
        TrainingReport report = Check.TrueReport(
            Data,
            Trainers.Fit(
                Data.View(), new SrsgOptions { Method = method, MaximumNumberOfIterations = passes, Logger = log }));
        Assert.Equal((StopReason.MaximumIterations, passes), (report.StopReason, report.Iterations));
        Assert.Contains(advice, Assert.Single(log.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void OnlyTheStochasticMethodIsDense()
    {
        int NonZeros(NesterovMethod method) =>
            Trainers.Fit(Data.View(), 0.05f, 0, options => options.Method = method).Report().NonZeroWeights;
        Assert.True(NonZeros(NesterovMethod.Certified) <= 10 && NonZeros(NesterovMethod.Stochastic) > 20);
        Assert.InRange(NonZeros(NesterovMethod.Restarted), 1, 10);
    }

    [Fact]
    public void StepScaleAndBatchSizeSetTheStochasticStep()
    {
        // Every row has y·x = 1 and stays inside the margin, so one batch of all rows is one step of a₁ = 2^−1.5.
        Dataset data =
            Generated.Dense(50, 1).Map((row, _) => row with { Features = new VBuffer<float>(1, [row.Label ? 1 : -1]) });
        float Weight(int batch, float scale) => Trainers.Fit(data.View(), new SrsgOptions
        {
            Method = NesterovMethod.Stochastic,
            L1Regularization = 0,
            FitBias = false,
            MaximumNumberOfIterations = 1,
            BatchSize = batch,
            StepScale = scale,
        }).Weights[0];

        Assert.Equal(Math.Pow(2, -1.5), Weight(50, 1), 1e-6);
        Assert.Equal(0.1 * Math.Pow(2, -1.5), Weight(int.MaxValue, 0.1f), 1e-6);
        Assert.Equal(Math.Pow(2, -1.5) + Math.Pow(3, -1.5), Weight(25, 1), 1e-6);
    }

    [Fact]
    public void NumberOfThreadsLimitsTheThreadsThatRun()
    {
        static int Threads(int limit)
        {
            (int running, int most) = (0, 0);
            new Platform.Workers(limit, default).Run(8, _ =>
            {
                int now = Interlocked.Increment(ref running);
                SpinWait.SpinUntil(
                    () => Volatile.Read(ref running) >= limit || Volatile.Read(ref most) >= limit,
                    TimeSpan.FromSeconds(30));
                Interlocked.Exchange(
                    ref most, Math.Max(Volatile.Read(ref most), Math.Max(now, Volatile.Read(ref running))));
                Interlocked.Decrement(ref running);
            });
            return most;
        }

        Assert.Equal((1, 2), (Threads(1), Threads(2)));
    }
}
