namespace MLNet.NesterovTrainers.Tests.Training;

public class WarmStartTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ALoadedModelOfSimilarDataSavesPasses(bool sparseModel)
    {
        NesterovTrainerOptions options = sparseModel ? new SrsgOptions { L1Regularization = 2e-4f } : new PsgOptions { L2Regularization = 1e-5f };
        Dataset data = Generated.Sparse(6000, 1 << 15, 20);
        var ml = new MLContext(1);
        IDataView earlier = new Dataset(data.Rows.Skip(60)).View();
        using var stream = new MemoryStream();
        ml.Model.Save(
            options is SrsgOptions srsg ? ml.BinaryClassification.Trainers.NesterovSrsg(srsg).Fit(earlier) : ml.BinaryClassification.Trainers.NesterovPsg((PsgOptions)options).Fit(earlier), earlier.Schema, stream);
        var loaded = (LinearBinaryModelParameters)((ISingleFeaturePredictionTransformer<object>)ml.Model.Load(stream, out _)).Model;

        TrainingReport cold = Check.Converged(data, Trainers.Fit(data.View(), options));
        TrainingReport warm = Check.Converged(data, Trainers.Fit(data.View(), options, loaded));
        Check.SameOptimum(cold, warm);
        Assert.InRange(warm.Iterations, 1, cold.Iterations - 1);
    }

    [Theory]
    [InlineData(500, true)]
    [InlineData(40_000, true)]
    [InlineData(500, false)]
    public void TheOldDataIsNotRemembered(int rows, bool bias)
    {
        Dataset data = Generated.Dense(rows, 10);
        Dataset[] others = [data.Map((row, _) => row with { Label = !row.Label }), data.MapFeatures((x, _) => [-x[0] / 3, .. x[1..]])];
        foreach (Dataset other in others)
        {
            foreach (NesterovTrainerOptions options in new NesterovTrainerOptions[] { new SrsgOptions { FitBias = bias }, new PsgOptions { FitBias = bias } })
            {
                LinearBinaryModelParameters model = Trainers.Fit(data.View(), options, Trainers.Fit(other.View(), new PsgOptions()));
                Check.SameOptimum(Trainers.Fit(data.View(), options).Report(), Check.Converged(data, model));
                Assert.Equal(bias, model.Bias != 0);
            }
        }
    }

    [Fact]
    public void TheStochasticMethodStartsAtTheModel()
    {
        Dataset data = Generated.Dense(200, 10);
        LinearBinaryModelParameters start = Trainers.Fit(data.View(), 0.01f, 0);
        LinearBinaryModelParameters model = Trainers.Fit(data.View(), new SrsgOptions { Method = NesterovMethod.Stochastic, StepScale = 1e-9f, MaximumNumberOfIterations = 1 }, start);
        Assert.All(start.Weights.Append(start.Bias).Zip(model.Weights.Append(model.Bias)), pair => Assert.Equal(pair.First, pair.Second, 1e-5));
    }

    [Fact]
    public void AWrongWidthIsRefused()
    {
        LinearBinaryModelParameters narrow = Trainers.Fit(Generated.Dense(50, 3).View(), new PsgOptions());
        ArgumentException error = Assert.Throws<ArgumentException>(() => Trainers.Fit(Generated.Dense(50, 4).View(), new PsgOptions(), narrow));
        Assert.Contains("has 3 weights, but column 'Features' has 4 features", error.Message, StringComparison.Ordinal);
    }
}
