namespace MLNet.NesterovTrainers.Tests.Training;

/// <summary>An update may learn little, but it must not ruin a good model.</summary>
public class UpdateSafetyTests
{
    [Fact]
    public void OneRowWithATinyValueDoesNoHarm()
    {
        Dataset data = Outliers.Logistic(10_000, 2, seed: 1);
        Assert.All(OptionCombinations(), options =>
        {
            LinearBinaryModelParameters model = Trainers.Fit(data.View(), options);
            Assert.InRange(data.Auc(Trainers.Update(Dataset.Dense((false, [1, 0.0001f])).View(), options, model, 10_000)), data.Auc(model) - 0.001, 1);
        });
    }

    [Fact]
    public void AColumnThatGrowsWithTheRowNumberDoesNoHarm() => Assert.All(Enumerable.Range(1, 5), seed => Assert.All(OptionCombinations(), options =>
    {
        static Dataset Counted(int seed) => Generated.Dense(4000, 5, seed, noise: 2).MapFeatures((x, i) => [.. x, i]);

        Dataset train = Counted(seed);
        LinearBinaryModelParameters first = Trainers.Fit(train.Batches(500)[0].View(), options);
        LinearBinaryModelParameters last = Trainers.Updates(train.Batches(100)[5..], options, first, 500).Last();
        Assert.InRange(Counted(99).Auc(last), Counted(99).Auc(Trainers.Fit(train.View(), options)) - 0.02, 1);
    }));

    [Fact]
    public void NoStreamOfRandomTablesEndsFarBelowItsStart() => Assert.All(Enumerable.Range(1, 40), seed =>
    {
        var random = new Random(seed);
        float[] units = [.. Enumerable.Range(0, 12).Select(_ => MathF.Pow(10, random.Next(-1, 4)))];
        float[] offsets = [.. units.Select(_ => random.GetItems([0f, 0, 3, 100], 1)[0])];
        Dataset Table(int rows, int rowSeed) => Outliers.Logistic(rows, units.Length, rowSeed, intercept: -(seed % 3))
            .MapFeatures((x, _) => [.. x.Select((value, j) => units[j] * (offsets[j] + (j % 3 == 1 ? MathF.Exp(value) : value)))]);

        NesterovTrainerOptions options = random.GetItems(OptionCombinations().ToArray(), 1)[0];
        Dataset test = Table(3000, 1000 + seed);
        Dataset later = Table(600, 2000 + seed);
        LinearBinaryModelParameters start = Trainers.Fit(Table(500, seed).View(), options);
        double After(IEnumerable<Dataset> batches)
        {
            LinearBinaryModelParameters[] models = [.. Trainers.Updates(batches, options, start, 500)];
            Assert.All(models, model => Assert.Equal(StopReason.Converged, model.Report().StopReason));
            return test.Auc(models[^1]) - test.Auc(start);
        }

        Assert.InRange(After(later.Batches(random.GetItems([1, 2, 5, 20, 100], 1)[0])), -0.02, 1);
        Assert.InRange(After(UpdateStreams.OneClassBatches(later, 20)), -0.05, 1);
    });

    [RealDataTheory]
    [InlineData("bank_marketing", ColumnScaling.Standardised, 0.03)]
    [InlineData("credit_scoring", ColumnScaling.Normalised, 0.03)]
    [InlineData("credit_default_taiwan", ColumnScaling.Raw, 0.03)]
    [InlineData("defects_jm1", ColumnScaling.Raw, 0.1)]
    public void RealStreamsKeepTheirStart(string set, ColumnScaling scaling, double oneClassLoss) => Assert.All(Trainers.Both(), options =>
    {
        var streams = new UpdateStreams(set, scaling, options);
        Assert.All([1, 2, 5], size => Assert.InRange(streams.Shuffled(size), -0.02, 1));
        Assert.InRange(streams.OneClass(20), -oneClassLoss, 1);
    });

    [Fact]
    public void RowsThatTheModelAlreadyFitsConverge() => Assert.All(OptionCombinations(), options =>
    {
        Dataset data = Generated.Dense(600, 8, noise: 0);
        LinearBinaryModelParameters model = Trainers.Fit(data.View(), options);
        Assert.All(Trainers.Updates(data.Batches(3), options, model, 600), updated => Assert.InRange(updated.Report().RelativeGap, 0, 0.01));
    });

    [Fact]
    public void ALargeBatchOfOneClassGetsAWarningWithTheRemedy()
    {
        Dataset data = Generated.Dense(1000, 5);
        var log = new ListLogger();
        Trainers.Update(new Dataset(data.Rows.Where(row => row.Label)).View(), new PsgOptions { Logger = log }, Trainers.Fit(data.View(), new PsgOptions()), 1000);
        Assert.Matches("of one class.*shuffle", Assert.Single(log.Warnings));
    }

    private static IEnumerable<NesterovTrainerOptions> OptionCombinations() =>
        from standardise in new[] { false, true }
        from loss in new NesterovLoss?[] { null, NesterovLoss.SquaredHinge }
        from options in Trainers.Both(options => (options.StandardizeFeatures, options.Loss) = (standardise, loss))
        select options;
}
