namespace MLNet.NesterovTrainers.Tests.Training;

public class ProbabilityTests
{
    [Fact]
    public void NoiseGetsNoConfidence()
    {
        static Dataset Noise(int rows, int seed) =>
            Generated.Dense(rows, 300, seed).Map((row, i) => row with { Label = i % 2 == 0 });

        Assert.All(Trainers.Both(), options =>
        {
            var model = Trainers.FitWithProbabilities(Noise(200, seed: 1).View(), options);
            Assert.InRange(Noise(1000, seed: 2).LogLoss(model), 0.99, 1.05);
        });
    }

    [Theory]
    [InlineData(false, 1f)]
    [InlineData(true, 1f)]
    [InlineData(false, 5f)]
    public void ProbabilitiesFollowTheDataWhateverTheClassWeights(bool balance, float positiveWeight)
    {
        static Dataset Rare(int seed) =>
            new(Generated.Dense(10_000, 12, seed, noise: 3).Rows.Where((row, i) => !row.Label || i % 8 == 0));

        Dataset test = Rare(seed: 2);
        Assert.All(Trainers.Both(), options =>
        {
            options.BalanceClasses = balance;
            options.PositiveInstanceWeight = positiveWeight;
            var model = Trainers.FitWithProbabilities(Rare(seed: 1).View(), options);
            var rows = test.Scores(model.SubModel).Select(model.Calibrator.PredictProbability).Zip(test.Rows)
                .OrderBy(pair => pair.First);
            Assert.All(
                rows.Chunk((test.Rows.Count / 4) + 1),
                quarter => Assert.Equal(
                    quarter.Average(pair => pair.Second.Label ? 1.0 : 0), quarter.Average(pair => pair.First), 0.03));
        });
    }

    [Fact]
    public void TheModelIsThePlainOneFromOneReadOnAnyThreads() => Assert.All(Trainers.Both(), options =>
    {
        RowsView view = Generated.Dense(2000, 20, noise: 2).View();
        var model = Trainers.FitWithProbabilities(view, options);
        Assert.Equal(1, view.CursorsOpened);
        Check.Identical(Trainers.Fit(view, options), model.SubModel);
        Assert.Same(model.SubModel.Report(), model.GetTrainingReport());
        (options.NumberOfThreads, options.MemoryBudgetInBytes) = (1, 1);
        var again = Trainers.FitWithProbabilities(view, options).Calibrator;
        Assert.Equal((model.Calibrator.Slope, model.Calibrator.Offset), (again.Slope, again.Offset));
    });

    [Fact]
    public void FoldsWhoseModelsAreShorterThanTheFinalOneAreStretchedToIt()
    {
        // The penalty is just too weak to empty the model, so its length swings widely from one fold to the next.
        Dataset data = Outliers.Logistic(2000, 2, seed: 1).MapFeatures((x, _) => [x[0]]);
        double LogLoss(float l1) => data.LogLoss(Trainers.FitWithProbabilities(
            data.View(),
            new SrsgOptions { L1Regularization = l1, Loss = NesterovLoss.SquaredHinge, ConvergenceTolerance = 1e-9 }));

        double mean = data.Rows.Average(row => row.Label ? 1.0 : -1);
        double emptying = 2 * data.Rows.Average(row => ((row.Label ? 1 : -1) - mean) * row.Features.GetValues()[0]);

        // One feature ranks the rows alike at any length, so the probabilities must not depend on it.
        Assert.Equal(LogLoss(0.001f), LogLoss((float)(0.95 * emptying)), 0.001);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(7)]
    public void AClassWithFewRowsGetsAWarning(int positives) => Assert.All(Trainers.Both(), options =>
    {
        Dataset data = Generated.Dense(100, 5).Map((row, i) => row with { Label = i < positives });
        var log = new ListLogger();
        options.Logger = log;
        var model = Trainers.FitWithProbabilities(data.View(), options);
        Assert.Contains(log.Warnings, warning =>
            warning.Contains($"only {positives} rows, so the probabilities are rough", StringComparison.Ordinal));
        Assert.InRange(data.Scores(model.SubModel).Average(model.Calibrator.PredictProbability), 0.001, 0.12);
    });
}
