namespace MLNet.NesterovTrainers.Tests.Training;

public class KnownAnswerTests
{
    private const double Tight = 1e-5;

    [Fact]
    public void TwoPointsWithL1()
    {
        Dataset data = Dataset.Dense((false, [0, 0]), (true, [1, 1]));
        LinearBinaryModelParameters model = Fit(data, 0.1f, 0);
        Assert.Equal(0.2, model.Report().Objective, 1e-5);
        Assert.Equal(2, model.Weights.Sum(), 1e-3);
        Assert.Equal(-1, model.Bias, 1e-3);
    }

    [Fact]
    public void TwoPointsWithL2()
    {
        LinearBinaryModelParameters model = Fit(Dataset.Dense((false, [0, 0]), (true, [1, 1])), 0, 0.1f);
        Assert.Equal(0.1, model.Report().Objective, 1e-5);
        Assert.All(model.Weights, weight => Assert.Equal(1, weight, 1e-2));
        Assert.Equal(-1, model.Bias, 1e-3);
    }

    [Fact]
    public void AHugeL1LeavesTheMajorityClass()
    {
        Dataset data = Generated.Dense(100, 5).Map((row, i) => row with { Label = i < 10 });
        LinearBinaryModelParameters model = Trainers.Fit(data.View(), 1e6f, 0);
        Assert.All(model.Weights, weight => Assert.Equal(0, weight));
        Assert.Equal(-1, model.Bias);
        Assert.Equal(0.2, model.Report().LowerBound, 1e-12);
    }

    [Theory]
    [InlineData(0.02f, 0f, false)]
    [InlineData(0.02f, 0f, true)]
    [InlineData(0f, 0.02f, false)]
    [InlineData(0.01f, 0.02f, true)]
    public void WeightThreeIsThreeCopiesAndWeightZeroIsNone(float l1, float l2, bool balance)
    {
        Dataset weighted = Generated.Dense(150, 6, noise: 2).Map((row, i) => row with { Weight = i % 5 == 0 ? 0 : row.Label && i % 2 == 0 ? 3 : 1 });
        var copied = new Dataset(weighted.Rows.SelectMany(row => Enumerable.Repeat(row with { Weight = 1 }, (int)row.Weight)));
        TrainingReport Report(Dataset data, string? column) => Fit(data, l1, l2, options => (options.BalanceClasses, options.ExampleWeightColumnName) = (balance, column)).Report();

        Check.Close(Report(copied, null).Objective, Report(weighted, "Weight").Objective, Tight);
        Assert.NotEqual(Report(copied, null).Objective, Report(weighted, null).Objective, 1e-3);
    }

    [Fact]
    public void DefaultPenaltiesCountAWeightAsCopies()
    {
        Dataset weighted = Generated.Dense(100, 6).Map((row, _) => row with { Weight = 3 });
        var copied = new Dataset(weighted.Rows.SelectMany(row => new[] { row, row, row }));
        Assert.Equal(1f / 300, Trainers.Fit(weighted.View(), new PsgOptions { ExampleWeightColumnName = "Weight" }).Report().L2Regularization);
        Check.Close(
            Trainers.Fit(copied.View(), new SrsgOptions()).Report().L1Regularization,
            Trainers.Fit(weighted.View(), new SrsgOptions { ExampleWeightColumnName = "Weight" }).Report().L1Regularization,
            1e-6);
    }

    [Fact]
    public void TheDefaultL1IsTheMedianSpreadOverTheRootOfTheRows()
    {
        // The columns are ±1, ±2 and ±50 about their means, and one is constant.
        Dataset data = Generated.Dense(400, 4).MapFeatures((_, i) => i % 2 == 0 ? [11, 2, 50, 7] : [9, -2, -50, 7]);
        Check.Close(2 / 20.0, Trainers.Fit(data.View(), new SrsgOptions { Loss = NesterovLoss.Hinge }).Report().L1Regularization, 1e-6);
    }

    [Theory]
    [InlineData(0.005f, 0f, 30)]
    [InlineData(0f, 0.005f, 30)]
    [InlineData(0f, 0.005f, 200)]
    public void SparseAndDenseRowsHaveTheSameOptimum(float l1, float l2, int width)
    {
        Dataset dense = Generated.Dense(600, width).MapFeatures((x, i) => [.. x.Select((value, j) => j % (1 + (i % 7)) == 0 || i % 2 == 0 ? value + 1 : 0)]);
        Dataset sparse = dense.Map((row, _) => row with { Features = Dataset.Sparse(row.Features.GetValues()) });
        Check.Close(Fit(dense, l1, l2).Report().Objective, Fit(sparse, l1, l2).Report().Objective, Tight);
    }

    [Fact]
    public void HashedFeaturesKeepTheirIndices()
    {
        Dataset data = Generated.Sparse(500, 1 << 20, 20);
        LinearBinaryModelParameters model = Trainers.Fit(data.View(), 2e-4f, 0);
        Assert.InRange(Check.Converged(data, model).NonZeroWeights, 20, 500);
        Assert.Equal(1 << 20, model.Weights.Count);
    }

    private static LinearBinaryModelParameters Fit(Dataset data, float l1, float l2, Action<NesterovTrainerOptions>? configure = null)
    {
        LinearBinaryModelParameters model = Trainers.Fit(data.View(), l1, l2, configure + (options => options.ConvergenceTolerance = Tight));
        Assert.Equal(StopReason.Converged, model.Report().StopReason);
        return model;
    }
}
