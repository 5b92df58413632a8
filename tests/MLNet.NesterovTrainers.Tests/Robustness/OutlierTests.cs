namespace MLNet.NesterovTrainers.Tests.Robustness;

public class OutlierTests
{
    private static readonly Dataset Clean = Outliers.Clean();

    public static TheoryData<float> Values => [1e3f, 1e6f, 1e9f, 1e15f, 1e20f, 9.97e36f];

    [Theory]
    [MemberData(nameof(Values))]
    public void ExtremeValuesOnTheRightSideConvergeHoweverMany(float value)
    {
        Dataset[] sets = [Clean.Plant(value), Clean.Plant(value, 30), Clean.Plant(value, 400), Clean.Plant(value, 450).Plant(-value, 450, label: false)];
        foreach ((float l1, float l2) in new[] { (0.03f, 0f), (0f, 0.001f) })
        {
            LinearBinaryModelParameters ofCleanRows = Trainers.Fit(Clean.View(), l1, l2);
            foreach (Dataset data in sets)
            {
                LinearBinaryModelParameters model = Trainers.Fit(data.View(), l1, l2);
                Check.BelowWitness(Check.Converged(data, model), data.Objective(ofCleanRows, l1, l2));
                Assert.InRange(data.Accuracy(model), 0.9, 1);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Values))]
    public void ExtremeValuesOnTheWrongSideConvergeOrAreNamed(float value)
    {
        Dataset[] sets = [Clean.Plant(value, label: false), Clean.Plant(value, 5).Plant(value, 5, label: false)];
        foreach (Dataset data in sets)
        {
            foreach (NesterovTrainerOptions options in Trainers.Both())
            {
                var log = new ListLogger();
                (options.Logger, options.Loss, options.MaximumNumberOfIterations) = (log, NesterovLoss.Hinge, 5000);
                TrainingReport report = Check.TrueReport(data, Trainers.Fit(data.View(), options));
                Assert.True(report.StopReason == StopReason.Converged || log.Warnings.Any(warning => warning.Contains("Feature 0 has values far beyond", StringComparison.Ordinal)));
                Check.BelowWitness(report, Witness.Objective(data.MapFeatures((x, _) => x[1..]), report.L1Regularization, report.L2Regularization, bias: true));
            }
        }
    }

    [Fact]
    public void FillValuesThatCancelHideNoPull()
    {
        // One row of each class has the fill value in two columns. Opposite weights there cancel it exactly, and fit the other rows.
        Dataset data = Clean.MapFeatures((x, _) => [x[0], -x[0], x[1]]);
        data = new Dataset([.. Dataset.Dense((true, [1e30f, 1e30f, 0]), (false, [1e30f, 1e30f, 0])).Rows, .. data.Rows]);
        TrainingReport report = Trainers.Fit(data.View(), 0, 0.001f, options => options.MaximumNumberOfIterations = 2000).Report();
        Check.BelowWitness(report, data.Objective([1.5f, -1.5f, 0.9f], 0, 0, 0.001f));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(100)]
    public void RowsOfFillValuesDoNotMoveTheDefaultL1(int count)
    {
        Dataset data = Clean.MapFeatures((x, i) => i < count ? Array.ConvertAll(x, _ => Clean.Rows[i].Label ? 9.97e36f : -9.97e36f) : x);
        Check.Close(Trainers.Fit(Clean.View(), new SrsgOptions()).Report().L1Regularization, Check.Converged(data, Trainers.Fit(data.View(), new SrsgOptions())).L1Regularization, 0.05);
    }

    [Fact]
    public void RarePositivesInTextConvergeWithEverySeed() => Assert.All(
        Enumerable.Range(0, 30), seed => Assert.Equal(StopReason.Converged, Trainers.Fit(Outliers.RarePositiveText(seed).View(), new SrsgOptions { BalanceClasses = true }).Report().StopReason));

    [Fact]
    public void BoundsOnHeavyTailsWithPlantedOutliersAreBelowAnIndependentModel()
    {
        int tight = 0;
        Assert.All(Enumerable.Range(0, 120), seed =>
        {
            var random = new Random(seed);
            double Tail(double x) => (seed % 3) switch { 0 => x / Math.Abs(Outliers.Normal(random)), 1 => Math.Exp(2 * x), _ => x };
            Dataset usual = Outliers.Clean(seed, rows: random.Next(30, 200)).MapFeatures((x, _) => [.. x.Select(value => (float)Tail(value))]);
            Dataset data = usual.Plant(MathF.Pow(10, random.Next(2, 37)), random.Next(4), label: seed % 5 != 0);
            (float l1, float l2, bool bias) = (seed % 2 == 0 ? 0.02f : 0, seed % 4 == 0 ? 0 : 0.01f, seed % 7 != 0);
            TrainingReport report = Check.TrueReport(data, Trainers.Fit(data.View(), l1, l2, options => (options.FitBias, options.MaximumNumberOfIterations) = (bias, 20_000)));
            double witness = Witness.Objective(data, l1, l2, bias);
            Check.BelowWitness(report, witness);
            tight += witness < 1.03 * report.LowerBound ? 1 : 0;
        });

        // The witnesses are close enough to expose a bound that is 5% too high.
        Assert.InRange(tight, 40, 120);
    }

    [Theory]
    [InlineData(300, true)]
    [InlineData(3e7, false)]
    public void ScoresThatFloatsCannotHoldAreWarnedAbout(float spread, bool warns)
    {
        var ml = new MLContext(1);
        Dataset data = Clean.MapFeatures((x, _) => [1.7e9f + (spread * x[0]), .. x[1..]]);
        var log = new ListLogger();
        var model = ml.BinaryClassification.Trainers.NesterovPsg(new PsgOptions { Logger = log }).Fit(data.View());
        double loss = model.Transform(data.View()).GetColumn<float>("Score").Zip(data.Rows, (score, row) => Math.Max(0, 1 - (row.Label ? score : -score))).Average();
        Assert.Equal(warns, loss > 1.01 * model.Model.Report().Objective);
        Assert.Equal(warns, log.Warnings.Any(warning => warning.Contains("Feature 0 is too large beside its spread", StringComparison.Ordinal)));
    }

    [Fact]
    public void LargeTermsThatCancelEachOtherAreWarnedAboutThoughTheBiasIsSmall()
    {
        Dataset data = Clean.MapFeatures((x, _) => [1.7e9f + (300 * x[0]), 1.7e9f - (300 * x[0]), .. x[1..]]);
        var log = new ListLogger();
        Assert.InRange(Trainers.Fit(data.View(), new PsgOptions { Logger = log }).Bias, -10, 10);
        Assert.Contains(log.Warnings, warning => warning.Contains("too large beside its", StringComparison.Ordinal));
    }
}
