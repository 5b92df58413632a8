namespace MLNet.NesterovTrainers.Tests.Restarted;

/// <summary>The restarted method with each other option. The certified method's model is the yardstick.</summary>
public class RestartedOptionTests
{
    private static readonly Dataset Data = Generated.Dense(1200, 40, noise: 1)
        .MapFeatures((x, _) => [.. x.Select((value, j) => (value + 2) * (1 + (j % 3)))]);

    // The weights count only where the options name their column.
    private static readonly Dataset Weighted = Data.Map((row, i) => row with { Weight = i % 4 });

    private static readonly Dictionary<string, Action<NesterovTrainerOptions>> Options = new()
    {
        ["none"] = _ => { },
        ["squared hinge"] = options => options.Loss = NesterovLoss.SquaredHinge,
        ["example weights"] = options => options.ExampleWeightColumnName = "Weight",
        ["class weights"] = options => (options.BalanceClasses, options.PositiveInstanceWeight) = (true, 3),
        ["standardising"] = options => options.StandardizeFeatures = true,
        ["non-negative"] = options => options.EnforceNonNegativity = true,
        ["rules"] = options => options.FeatureRules = Rules,
        ["rules and standardising"] = options => (options.FeatureRules, options.StandardizeFeatures) = (Rules, true),
    };

    public static TheoryData<string> OptionNames => [.. Options.Keys];

    private static FeatureRule[] Rules =>
    [
        new("0") { Maximum = 0.1f },
        new("1") { PenaltyFactor = float.PositiveInfinity },
        new("20") { PenaltyFactor = 0 },
    ];

    [Theory]
    [MemberData(nameof(OptionNames))]
    public void ItSolvesTheProblemThatTheOptionsSet(string name) => Assert.All(Trainers.Both(Options[name]), options =>
    {
        options.ConvergenceTolerance = 1e-4;
        LinearBinaryModelParameters best = Trainers.Fit(Weighted.View(), options);
        (options.Method, options.Loss) = (NesterovMethod.Restarted, best.Report().Loss);
        LinearBinaryModelParameters model = Trainers.Fit(Weighted.View(), options);

        Check.SameOptimum(best.Report(), model.Report());
        Check.Close(best.Report().Objective, model.Report().Objective, 0.005);
        Assert.InRange(model.Report().NonZeroWeights, 1, best.Report().NonZeroWeights + 6);
        Assert.True(!options.EnforceNonNegativity || model.Weights.Min() == 0);
        Assert.True(options.FeatureRules is null || model.Weights is [0.1f, 0, ..]);
    });

    [Theory]
    [InlineData(0.02f, 0f, 0.05)]
    [InlineData(0f, 0.1f, 0.01)]
    [InlineData(100f, 0f, 0.01)]
    public void ItEndsEarlyOnceTheGapIsProved(float l1, float l2, double tolerance)
    {
        LinearBinaryModelParameters model = Trainers.Fit(Data.View(), l1, l2, options =>
        {
            (options.Method, options.Loss) = (NesterovMethod.Restarted, NesterovLoss.SquaredHinge);
            (options.ConvergenceTolerance, options.MaximumNumberOfIterations) = (tolerance, int.MaxValue);
        });
        Assert.InRange(Check.Converged(Data, model, tolerance).Iterations, 1, 99);
    }

    [Fact]
    public void MorePassesProveATighterGap()
    {
        var options = new PsgOptions { Method = NesterovMethod.Restarted, L2Regularization = 0.1f };
        (options.ConvergenceTolerance, options.MaximumNumberOfIterations) = (2e-4, 20_000);
        Assert.InRange(Check.Converged(Data, Trainers.Fit(Data.View(), options), 2e-4).Iterations, 101, 19_999);
    }

    [Fact]
    public void AGoodStartIsKeptAndAWildOneDoesNoHarm()
    {
        LinearBinaryModelParameters best = Trainers.Fit(Data.View(), 0.02f, 0, o => o.ConvergenceTolerance = 1e-5);
        LinearBinaryModelParameters wild = Trainers.Fit(
            Data.MapFeatures((x, _) => Array.ConvertAll(x, value => -1e-6f * value)).View(), new SrsgOptions());
        double ObjectiveFrom(LinearModelParameters? start, int passes)
        {
            var options = new SrsgOptions { Method = NesterovMethod.Restarted, L1Regularization = 0.02f };
            options.MaximumNumberOfIterations = passes;
            return Check.TrueReport(Data, Trainers.Fit(Data.View(), options, start)).Objective;
        }

        Check.Close(best.Report().Objective, ObjectiveFrom(best, passes: 1), 1e-3);
        Assert.True(ObjectiveFrom(null, passes: 1) > 1.01 * best.Report().Objective);
        Check.Close(best.Report().Objective, ObjectiveFrom(wild, passes: 100), 0.005);
    }

    [Fact]
    public void ACollapsedHingeGivesWayToTheSquaredHinge()
    {
        IDataView view = Outliers.Logistic(2000, 5, seed: 1, intercept: -4).View();
        var options = new SrsgOptions { Method = NesterovMethod.Restarted };
        Assert.Equal(NesterovLoss.SquaredHinge, Trainers.Fit(view, options).Report().Loss);
        Assert.Equal(NesterovLoss.Hinge, Trainers.Fit(Data.View(), options).Report().Loss);
    }

    [Fact]
    public void ProbabilitiesAndSearchesAreAsGood() => Assert.All(Trainers.Both(), options =>
    {
        Dataset train = Generated.Dense(400, 15, noise: 1);
        Dataset test = Generated.Dense(2000, 15, seed: 2, noise: 1);
        (options.RegularizationSearch, options.NumberOfFolds) = (RegularizationSearch.BestScore, 3);
        double certified = test.LogLoss(Trainers.FitWithProbabilities(train.View(), options));
        options.Method = NesterovMethod.Restarted;
        Check.Close(certified, test.LogLoss(Trainers.FitWithProbabilities(train.View(), options)), 0.05);
    });

    [Fact]
    public void EachOfManyClassesReachesItsOptimum() => Assert.All(Trainers.Both(), options =>
    {
        IDataView view = ClassRows.View(ClassRows.Generate(600, classes: 3), classes: 3);
        IReadOnlyList<TrainingReport> Fit() => Trainers.Multiclass(options).Fit(view).Model.GetTrainingReports()!;

        IReadOnlyList<TrainingReport> certified = Fit();
        options.Method = NesterovMethod.Restarted;
        Assert.All(certified.Zip(Fit()), pair => Check.Close(pair.First.Objective, pair.Second.Objective, 0.011));
    });

    [Theory]
    [InlineData(1, false)]
    [InlineData(300, false)]
    [InlineData(300, true)]
    public void AnUpdateSolvesTheSameProblem(int rows, bool standardize) => Assert.All(Trainers.Both(), options =>
    {
        (options.Loss, options.StandardizeFeatures) = (NesterovLoss.SquaredHinge, standardize);
        LinearBinaryModelParameters earlier = Trainers.Fit(Data.Batches(200)[^1].View(), options);
        IDataView batch = Data.Batches(rows)[0].View();
        TrainingReport certified = Trainers.Update(batch, options, earlier, 200).Report();
        options.Method = NesterovMethod.Restarted;
        TrainingReport restarted = Trainers.Update(batch, options, earlier, 200).Report();

        Assert.Equal(StopReason.Converged, restarted.StopReason);
        Check.SameOptimum(certified, restarted);
    });

    [Fact]
    public void AnUpdateKeepsTheWeightOfAnAbsentFeature() => Assert.All(Trainers.Both(), options =>
    {
        options.Method = NesterovMethod.Restarted;
        LinearBinaryModelParameters earlier = Trainers.Fit(Data.View(), options);
        IDataView batch = Data.Batches(300)[0].MapFeatures((x, _) => [0, .. x[1..]]).View();

        Assert.NotEqual(0, earlier.Weights[0]);
        Assert.Equal(earlier.Weights[0], Trainers.Update(batch, options, earlier, 1200).Weights[0]);
    });

    [Fact]
    public void ItRefusesAPathAndWarnsOfStepsThatItIgnores()
    {
        var log = new ListLogger();
        var options = new SrsgOptions { Method = NesterovMethod.Restarted, Logger = log };
        NesterovSrsgTrainer trainer = new MLContext(1).BinaryClassification.Trainers.NesterovSrsg(options);
        Assert.Throws<InvalidOperationException>(() => trainer.FitPath(Data.View()));

        LinearBinaryModelParameters plain = trainer.Fit(Data.View()).Model;
        (options.BatchSize, options.StepScale) = (4, 2);
        Check.Identical(plain, Trainers.Fit(Data.View(), options));
        const string Warning = "has no effect on NesterovMethod.Restarted";
        Assert.Equal(2, log.Warnings.Count(warning => warning.Contains(Warning, StringComparison.Ordinal)));
    }

    [Fact]
    public void ProgressTellsOfEachPassAndCanCancel()
    {
        List<TrainingProgress> seen = [];
        var options = new SrsgOptions { Method = NesterovMethod.Restarted, Progress = new OnProgress(seen.Add) };
        TrainingReport report = Trainers.Fit(Data.View(), options).Report();
        Assert.Equal(Enumerable.Range(1, report.Iterations), seen.Select(progress => progress.Iteration));
        Assert.Equal(report.Objective, seen[^1].Objective);

        using var source = new CancellationTokenSource();
        (options.Progress, options.CancellationToken) = (new OnProgress(_ => source.Cancel()), source.Token);
        Assert.ThrowsAny<OperationCanceledException>(() => Trainers.Fit(Data.View(), options));
    }

    [Theory]
    [InlineData(5e-3f, 0f)]
    [InlineData(0f, 1e-3f)]
    public void ThreadsSpillingAndProgressDoNotChangeTheModel(float l1, float l2)
    {
        // Enough values that the batches of the last stages are split among threads.
        Dataset data = Generated.Dense(9001, 200, noise: 2);
        IDataView view = data.Cached(new MLContext(1));
        LinearBinaryModelParameters Fit(Action<NesterovTrainerOptions> configure) =>
            Trainers.Fit(view, l1, l2, options =>
            {
                (options.Method, options.MaximumNumberOfIterations) = (NesterovMethod.Restarted, 20);
                configure(options);
            });

        LinearBinaryModelParameters first = Fit(options => options.NumberOfThreads = 1);
        Check.Close(Trainers.Fit(view, l1, l2).Report().Objective, Check.TrueReport(data, first).Objective, 0.011);
        Check.Identical(first, Fit(options => options.NumberOfThreads = 3));
        Check.Identical(first, Fit(options => (options.NumberOfThreads, options.MemoryBudgetInBytes) = (8, 1)));
        Check.Identical(first, Fit(options => options.Progress = new OnProgress(_ => { })));
    }
}
