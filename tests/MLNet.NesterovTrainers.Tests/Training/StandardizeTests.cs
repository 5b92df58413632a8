namespace MLNet.NesterovTrainers.Tests.Training;

public class StandardizeTests
{
    // The last features are mostly zero.
    private static readonly Dataset Data = Generated.Dense(1500, 12, noise: 2).MapFeatures((x, i) => [.. x.Select((value, j) => j < 8 || i % 5 == 0 ? value : 0)]);

    [Theory]
    [InlineData(0.02f, 0f, true, NesterovMethod.Certified)]
    [InlineData(0.01f, 0.05f, false, NesterovMethod.Certified)]
    [InlineData(0f, 0.05f, true, NesterovMethod.Certified)]
    [InlineData(0.02f, 0f, true, NesterovMethod.Stochastic)]
    [InlineData(0f, 0.05f, false, NesterovMethod.Stochastic)]
    public void ItSolvesTheProblemOfColumnsDividedByTheirDeviations(float l1, float l2, bool bias, NesterovMethod method)
    {
        Dataset raw = Data.MapFeatures((x, _) => [.. x.Select((value, j) => value * MathF.Pow(10, (j % 7) - 3))]);
        double[] deviations = [.. Enumerable.Range(0, raw.Width).Select(j => raw.Rows.Select(row => (double)row.Features.GetValues()[j]))
            .Select(column => Math.Sqrt(column.Average(x => x * x) - Math.Pow(column.Average(), 2)))];
        Dataset divided = raw.MapFeatures((x, _) => [.. x.Select((value, j) => (float)(value / deviations[j]))]);

        LinearBinaryModelParameters model = Trainers.Fit(raw.View(), l1, l2, options => (options.StandardizeFeatures, options.FitBias, options.Method) = (true, bias, method));
        TrainingReport expected = Trainers.Fit(divided.View(), l1, l2, options => (options.FitBias, options.ConvergenceTolerance) = (bias, 1e-4)).Report();
        Check.Close(divided.Objective([.. model.Weights.Select((weight, j) => (float)(weight * deviations[j]))], model.Bias, l1, l2), model.Report().Objective, 1e-6);
        Check.Close(expected.Objective, model.Report().Objective, method == NesterovMethod.Certified ? 0.01 : 0.05);
        Check.SameOptimum(expected, model.Report());
    }

    [Fact]
    public void RescalingOrShiftingAColumnKeepsTheScores() => Assert.All(Trainers.Both(options => (options.StandardizeFeatures, options.ConvergenceTolerance) = (true, 1e-6)), options =>
    {
        Dataset moved = Data.MapFeatures((x, _) => [(x[0] * 1e4f) + 1e6f, x[1] * 1e-6f, x[2] + 2000, .. x[3..11], x[11] + 3]);
        Assert.Equal(Data.Scores(Trainers.Fit(Data.View(), options)), moved.Scores(Trainers.Fit(moved.View(), options)), (left, right) => Math.Abs(left - right) < 0.02);
    });

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void AConstantColumnGetsNoWeight(bool bias) => Assert.All(Trainers.Both(options => (options.StandardizeFeatures, options.FitBias) = (true, bias)), options =>
    {
        LinearBinaryModelParameters model = Trainers.Fit(Data.MapFeatures((x, _) => [0.1f, 0, .. x]).View(), options);
        Assert.Equal((0, 0, StopReason.Converged), (model.Weights[0], model.Weights[1], model.Report().StopReason));
    });

    [Fact]
    public void WideSparseDataAndPathsWork()
    {
        IDataView view = Generated.Sparse(1000, 1 << 22, 20).View();
        Assert.Equal(StopReason.Converged, Trainers.Fit(view, new PsgOptions { StandardizeFeatures = true }).Report().StopReason);
        var path = new MLContext(1).BinaryClassification.Trainers.NesterovSrsg(new SrsgOptions { StandardizeFeatures = true }).FitPath(Data.MapFeatures((x, _) => [x[0] * 1e-5f, .. x[1..]]).View());
        Assert.True(path[0].Report.NonZeroWeights == 0 && path[2].Model.Weights[0] > 1000);
    }

    [Theory]
    [InlineData(NesterovLoss.Hinge)]
    [InlineData(NesterovLoss.SquaredHinge)]
    public void AnOutlierDoesNotStallAStandardisedFit(NesterovLoss loss) => Assert.All(Enumerable.Range(1, 20), seed =>
    {
        Dataset data = Outliers.Clean(seed, rows: 30).Plant(1e6f, label: seed % 2 == 0);
        var options = new SrsgOptions { StandardizeFeatures = true, Loss = loss, MaximumNumberOfIterations = 2000 };
        Assert.Equal(StopReason.Converged, Trainers.Fit(data.View(), options).Report().StopReason);
    });
}
