namespace MLNet.NesterovTrainers.Tests.Robustness;

public class HardNumericsTests
{
    public static TheoryData<string> Names => [.. HardProblems.All.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void APenalisedFitConverges(string name)
    {
        Dataset data = HardProblems.All[name]();
        foreach (bool bias in new[] { true, false })
        {
            foreach (NesterovTrainerOptions options in new NesterovTrainerOptions[] { new SrsgOptions(), new SrsgOptions { L1Regularization = 1e-3f }, new PsgOptions() })
            {
                (options.FitBias, options.Loss) = (bias, NesterovLoss.Hinge);
                TrainingReport report = Check.Converged(data, Trainers.Fit(data.View(), options));
                Check.BelowWitness(report, Witness.Objective(data, report.L1Regularization, report.L2Regularization, bias));
            }
        }
    }

    [Theory]
    [InlineData(4)]
    [InlineData(5)]
    [InlineData(6)]
    public void ThePathConvergesOnRarePositivesInSkewedColumns(int seed)
    {
        // With these seeds, single sweeps and a quickly changing scale go round in circles.
        Dataset data = Generated.Dense(400, 3, seed)
            .Map((row, _) => row with { Label = row.Features.GetValues()[0] + row.Features.GetValues()[1] > 2.5 })
            .MapFeatures((x, _) => [MathF.Exp(2 * x[0]), MathF.Exp(-3 * x[1]), MathF.Round(x[2] + 3)]);
        Assert.All(new MLContext(1).BinaryClassification.Trainers.NesterovSrsg().FitPath(data.View()), point => Check.Converged(data, point.Model));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void AFitWithoutAPenaltyConvergesOrNamesTheCause(string name)
    {
        Dataset data = HardProblems.All[name]();
        var log = new ListLogger();
        TrainingReport report = Check.TrueReport(data, Trainers.Fit(data.View(), new SrsgOptions { L1Regularization = 0, Logger = log }));

        // The best weight for that column is beyond the range of a float.
        bool hopeless = name == "one column near the smallest float";
        Assert.Equal(hopeless ? StopReason.MaximumIterations : StopReason.Converged, report.StopReason);
        Check.BelowWitness(report, Witness.Objective(data, 0, 0, bias: true));
        Assert.Equal(hopeless, log.Warnings.Any(warning => warning.Contains("times that of feature 0; normalize", StringComparison.Ordinal)));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void TheStochasticMethodStaysFiniteAndTrue(string name)
    {
        Dataset data = HardProblems.All[name]();
        foreach (NesterovTrainerOptions options in new NesterovTrainerOptions[] { new SrsgOptions(), new PsgOptions(), new PsgOptions { L2Regularization = 0 } })
        {
            (options.Method, options.MaximumNumberOfIterations) = (NesterovMethod.Stochastic, 2);
            Check.TrueReport(data, Trainers.Fit(data.View(), options));
        }
    }

    [Theory]
    [InlineData("Unix times", 1e-3f, "Feature 0 has a large offset")]
    [InlineData("one column times 1e6", 1e-3f, "The scale of feature 0 is")]
    [InlineData("separable", 0f, "The penalty is zero or tiny")]
    public void AnEarlyStopNamesTheLikelyCause(string name, float l1, string cause)
    {
        var log = new ListLogger();
        Trainers.Fit(HardProblems.All[name]().View(), new SrsgOptions { L1Regularization = l1, MaximumNumberOfIterations = 2, Logger = log });
        Assert.Contains(cause, Assert.Single(log.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("years")]
    [InlineData("Unix times")]
    public void AnOffsetDoesNotChangeTheOptimum(string name)
    {
        Dataset data = HardProblems.All[name]();
        float offset = data.Rows[0].Features.GetValues()[0];
        Check.SameOptimum(Trainers.Fit(data.View(), 1e-3f, 0).Report(), Trainers.Fit(data.MapFeatures((x, _) => [x[0] - offset, .. x[1..]]).View(), 1e-3f, 0).Report());
    }

    [Theory]
    [InlineData(1, true, NesterovMethod.Certified)]
    [InlineData(50, false, NesterovMethod.Certified)]
    [InlineData(50, true, NesterovMethod.Stochastic)]
    public void OneClassGivesAConstantModelAndAWarning(int rows, bool label, NesterovMethod method)
    {
        Dataset data = Generated.Dense(rows, 4).Map((row, _) => row with { Label = label });
        foreach (NesterovTrainerOptions options in new NesterovTrainerOptions[] { new SrsgOptions(), new PsgOptions { BalanceClasses = true } })
        {
            var log = new ListLogger();
            (options.Method, options.Logger) = (method, log);
            LinearBinaryModelParameters model = Trainers.Fit(data.View(), options);
            Assert.Equal((0, label ? 1f : -1f), (Check.Converged(data, model).NonZeroWeights, model.Bias));
            Assert.Contains("only one class", Assert.Single(log.Warnings), StringComparison.Ordinal);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(40_000)]
    public void OneClassWithoutABiasIsSolvedAsItStands(int rows)
    {
        Dataset data = Generated.Dense(rows, 4).MapFeatures((x, _) => [x[0] + 1, .. x[1..]]).Map((row, _) => row with { Label = true });
        Assert.True(Check.Converged(data, Trainers.Fit(data.View(), 0.01f, 0, options => options.FitBias = false)).NonZeroWeights > 0);
    }
}
