namespace MLNet.NesterovTrainers.Tests.Training;

public class LossTests
{
    // One feature is 1 in the first tenth of the rows, and two fifths of those are positive. The hinge's best model is constant.
    private static readonly Dataset Collapsing = Dataset.Dense([.. Enumerable.Range(0, 1000).Select(i => (i < 40, new float[] { i < 100 ? 1 : 0 }))]);

    private static readonly Dataset Balanced = Generated.Dense(1000, 20);

    // The optima are from SciPy 1.10's L-BFGS-B on the primal, with w split into its positive and negative parts.
    [RealDataTheory]
    [InlineData("heart_scale", 0.02f, 0f, true, 0.483621487, 12)]
    [InlineData("heart_scale", 0f, 0.004f, false, 0.448757428, 13)]
    [InlineData("a9a.gz", 0.001f, 0f, true, 0.432719043, 58)]
    [InlineData("a9a.gz", 0f, 0.001f, true, 0.423802847, 123)]
    [InlineData("reuters.gz", 0.001f, 0f, false, 0.203433440, 90)]
    [InlineData("reuters.gz", 0f, 0.0001f, true, 0.028330039, 8315)]
    [InlineData("spambase.gz", 0.001f, 0.001f, true, 0.282800252, 55)]
    public void TheSquaredHingeReachesTheOptimum(string file, float l1, float l2, bool bias, double optimum, int nonZeros)
    {
        Dataset data = SharedData.Load(file);
        foreach (double tolerance in new[] { 1e-2, 1e-5 })
        {
            TrainingReport report = Check.Converged(
                data, Trainers.Fit(data.View(), l1, l2, options => (options.Loss, options.FitBias, options.ConvergenceTolerance) = (NesterovLoss.SquaredHinge, bias, tolerance)), tolerance);
            Assert.InRange(optimum, report.LowerBound - 2e-8, report.Objective + 2e-8);
            Assert.InRange(report.NonZeroWeights, 1, (1.1 * nonZeros) + 2);
        }
    }

    [Theory]
    [MemberData(nameof(Robustness.HardNumericsTests.Names), MemberType = typeof(Robustness.HardNumericsTests))]
    public void TheSquaredHingeConvergesOnHardData(string name)
    {
        Dataset data = HardProblems.All[name]();
        Assert.All(Trainers.Both(options => options.Loss = NesterovLoss.SquaredHinge), options => Check.Converged(data, Trainers.Fit(data.View(), options)));
    }

    [Theory]
    [InlineData(0.01f, 0f)]
    [InlineData(0f, 0.01f)]
    public void TheSquaredHingeHasAllThatTheHingeHas(float l1, float l2)
    {
        Dataset data = Generated.Dense(40_000, 12, noise: 2).Map((row, i) => row with { Weight = 1 + (i % 3) });
        LinearBinaryModelParameters Fit(Action<NesterovTrainerOptions> configure) =>
            Trainers.Fit(data.View(), l1, l2, configure + (options => (options.Loss, options.ExampleWeightColumnName) = (NesterovLoss.SquaredHinge, "Weight")));

        LinearBinaryModelParameters model = Fit(options => options.NumberOfThreads = 1);
        TrainingReport report = Check.Converged(data, model);
        Check.Identical(model, Fit(options => (options.NumberOfThreads, options.MemoryBudgetInBytes) = (4, 1)));
        TrainingReport stochastic = Check.TrueReport(data, Fit(options => (options.Method, options.MaximumNumberOfIterations) = (NesterovMethod.Stochastic, 10)));
        Check.SameOptimum(report, stochastic);
        Check.Close(report.Objective, stochastic.Objective, 0.05);
    }

    [Fact]
    public void ACollapsedHingeGivesWayAndTheReportCanBePassedBack() => Assert.All(Trainers.Both(), options =>
    {
        var log = new ListLogger();
        options.Logger = log;
        LinearBinaryModelParameters model = Trainers.Fit(Collapsing.View(), options);
        TrainingReport report = Check.Converged(Collapsing, model);
        Assert.Equal((NesterovLoss.SquaredHinge, 0.969), (report.Loss, Math.Round(Collapsing.Auc(model), 3)));
        Assert.Contains(log.Entries, entry => entry.Text.Contains("The squared hinge is used", StringComparison.Ordinal));
        Assert.Contains("predicts false for every training row. To find more of the other class, set BalanceClasses", Assert.Single(log.Warnings), StringComparison.Ordinal);
        Check.Identical(model, Trainers.Fit(Collapsing.View(), report.L1Regularization, report.L2Regularization, again => again.Loss = report.Loss));
    });

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void WithProbabilitiesTheWarningOfOneClassGoesByThePredictedLabel(bool isNoise)
    {
        // Wide noise is learnt by heart, but its probabilities stay low. A strong penalty keeps every score of the
        // other rows below zero, but their probabilities tell the classes apart.
        Dataset data = isNoise
            ? Generated.Dense(100, 200).Map((row, i) => row with { Label = i % 5 == 0 })
            : Generated.Dense(500, 3).Map((row, _) => row with { Label = row.Features.GetItemOrDefault(0) > 0.5f });
        var log = new ListLogger();
        var options = new PsgOptions { Logger = log, Loss = NesterovLoss.SquaredHinge };
        options.L2Regularization = isNoise ? null : 100;
        var model = new MLContext(1).BinaryClassification.Trainers.NesterovPsg(options).WithProbabilities().Fit(data.View());
        IDataView scored = model.Transform(data.View());

        Assert.Equal(isNoise, scored.GetColumn<float>("Score").Any(score => score > 0));
        Assert.Equal(isNoise, !scored.GetColumn<bool>("PredictedLabel").Contains(true));
        Assert.Equal(isNoise, log.Warnings.Any(text => text.Contains("false for every training row", StringComparison.Ordinal)));
    }

    [Fact]
    public void AHingeThatRanksIsKept()
    {
        // The second set has every row on the margin, but no tie between the classes.
        Dataset[] sets = [Balanced, Collapsing.Map((row, i) => row with { Label = i < 100 })];
        Assert.All(sets, data => Assert.All(Trainers.Both(), options => Assert.Equal(NesterovLoss.Hinge, Trainers.Fit(data.View(), options).Report().Loss)));
    }

    [Fact]
    public void AHingeThatWasAskedForIsKeptWithAWarning()
    {
        NesterovTrainerOptions[] asked = [new SrsgOptions { L1Regularization = 0.001f }, new SrsgOptions { L2Regularization = 0.001f }, new PsgOptions { L2Regularization = 0.001f }, new PsgOptions { Loss = NesterovLoss.Hinge }];
        Assert.All(asked, options =>
        {
            var log = new ListLogger();
            options.Logger = log;
            Assert.Equal(NesterovLoss.Hinge, Check.Converged(Collapsing, Trainers.Fit(Collapsing.View(), options)).Loss);
            Assert.Contains(log.Warnings, warning => warning.Contains("collapsed", StringComparison.Ordinal) && warning.Contains("SquaredHinge", StringComparison.Ordinal));
        });
        Assert.Equal(NesterovLoss.Hinge, Trainers.Fit(Collapsing.View(), new SrsgOptions { Method = NesterovMethod.Stochastic }).Report().Loss);
    }

    [Fact]
    public void SearchesBudgetsAndPathsFollowTheSameRule()
    {
        NesterovTrainerOptions[] all = [.. Trainers.Both(options => options.RegularizationSearch = RegularizationSearch.BestScore), new SrsgOptions { MaximumNonZeroWeights = 1 }];
        Assert.All(all, options => Assert.InRange(Collapsing.Auc(Trainers.Fit(Collapsing.View(), options)), 0.96, 1));

        NesterovSrsgTrainer trainer = new MLContext(1).BinaryClassification.Trainers.NesterovSrsg();
        Assert.All(trainer.FitPath(Collapsing.View()), point => Assert.Equal(NesterovLoss.SquaredHinge, Check.Converged(Collapsing, point.Model).Loss));
        Assert.All(trainer.FitPath(Balanced.View()), point => Assert.Equal(NesterovLoss.Hinge, point.Report.Loss));
    }

    [RealDataTheory]
    [InlineData("credit_german")]
    [InlineData("defects_jm1")]
    [InlineData("household_income")]
    [InlineData("lending_club")]
    [InlineData("solar_flare")]
    [InlineData("stackoverflow_remote")]
    public void DefaultsRankAndCalibrateAsWellAsLogisticRegression(string set)
    {
        IReadOnlyList<Split> splits = Suite.Splits(set, normalised: true);
        var stock = splits.Select(split => (split.Test, new MLContext(1).BinaryClassification.Trainers.LbfgsLogisticRegression().Fit(split.Train.View()).Model)).ToArray();
        Assert.All(Trainers.Both(), options =>
        {
            var ours = splits.Select(split => (split.Test, Model: Trainers.FitWithProbabilities(split.Train.View(), options))).ToArray();
            Assert.InRange(ours.Average(fit => fit.Test.Auc(fit.Model.SubModel)), stock.Average(fit => fit.Test.Auc(fit.Model.SubModel)) - 0.025, 1);
            Assert.InRange(ours.Average(fit => fit.Test.LogLoss(fit.Model)), 0, 1.04 * stock.Average(fit => fit.Test.LogLoss(fit.Model)));
        });
    }
}
