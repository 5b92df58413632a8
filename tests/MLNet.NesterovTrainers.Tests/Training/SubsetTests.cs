namespace MLNet.NesterovTrainers.Tests.Training;

/// <summary>Budgets of features, and weights that are not needed.</summary>
public class SubsetTests
{
    // The first ten features count, the earlier ones more.
    private static readonly Dataset Data = Generated.Dense(3000, 80, noise: 1);

    [Theory]
    [InlineData(0, true)]
    [InlineData(1, true)]
    [InlineData(10, true)]
    [InlineData(10, false)]
    public void TheBestFeaturesAreChosenAndFittedAlone(int budget, bool bias)
    {
        RowsView view = Data.View();
        LinearBinaryModelParameters model = Trainers.Fit(view, new PsgOptions { MaximumNonZeroWeights = budget, FitBias = bias });
        Assert.Equal(Enumerable.Range(0, budget), Support(model));
        Assert.Equal(1, view.CursorsOpened);
        TrainingReport report = Check.Converged(Data, model);
        Dataset alone = Data.MapFeatures((x, _) => [.. x[..budget], 0]);
        Check.SameOptimum(report, Trainers.Fit(alone.View(), 0, report.L2Regularization, options => (options.Loss, options.FitBias) = (report.Loss, bias)).Report());
    }

    [Fact]
    public void UnitsAndCopiesDoNotChangeTheChoice()
    {
        Dataset data = Data.MapFeatures((x, _) => [.. x.Select((value, j) => (value + j) * MathF.Pow(10, (j % 9) - 4)), x[0], 7 - (3 * x[1]), 5]);
        int[] chosen = Support(Trainers.Fit(data.View(), new PsgOptions { MaximumNonZeroWeights = 14, StandardizeFeatures = true }));
        Assert.Equal(Support(Trainers.Fit(Data.View(), new PsgOptions { MaximumNonZeroWeights = 14 })), chosen.Select(j => j % Data.Width).Order());
    }

    [Fact]
    public void AWordInOneMislabelledRowDoesNotTakeTheBudget()
    {
        // The first feature is nearly decisive and the second helps. The third marks the one row that the first gets most wrong.
        Dataset data = Generated.Dense(2000, 3).Map((row, i) => row.Features.GetValues() is [var a, var b, var noise]
            ? new LabelledRow(i != 0 && (8 * a) + (0.4 * b) + (2 * noise) > 0, new VBuffer<float>(3, [i == 0 ? 1.7f : a, b, i == 0 ? 1 : 0]))
            : row);
        Assert.Equal([0, 1], Support(Trainers.Fit(data.View(), new PsgOptions { MaximumNonZeroWeights = 2 })));
    }

    [Fact]
    public void ACopyIsLeftOutEvenWithRoomToSpare() =>
        Assert.Equal(2, Trainers.Fit(Generated.Dense(40, 2).MapFeatures((x, _) => [.. x, .. x, .. x, .. x]).View(), new PsgOptions { MaximumNonZeroWeights = 5 }).Report().NonZeroWeights);

    [Fact]
    public void ASwapUndoesAGreedyFirstChoice()
    {
        // The third feature is the best alone, but the first two together decide the label.
        Dataset data = Data.Map((row, _) => row with { Label = row.Features.GetValues()[0] + row.Features.GetValues()[1] > 0 }).MapFeatures((x, _) => [x[0], x[1], x[0] + x[1] + (0.7f * x[2]), x[3]]);
        Assert.Equal([2], Support(Trainers.Fit(data.View(), new PsgOptions { MaximumNonZeroWeights = 1 })));
        Assert.Equal([0, 1], Support(Trainers.Fit(data.View(), new PsgOptions { MaximumNonZeroWeights = 2 })));
    }

    [Fact]
    public void WeightsDecideTheChoice()
    {
        Dataset data = Data.Map((row, i) => row with { Label = row.Features.GetValues()[i % 4 == 0 ? 20 : 30] > 0, Weight = i % 4 == 0 ? 20 : 1 });
        Assert.Equal([30], Support(Trainers.Fit(data.View(), new PsgOptions { MaximumNonZeroWeights = 1 })));
        Assert.Equal([20], Support(Trainers.Fit(data.View(), new PsgOptions { MaximumNonZeroWeights = 1, ExampleWeightColumnName = "Weight", BalanceClasses = true })));
    }

    [Theory]
    [InlineData(12)]
    [InlineData(400)]
    public void ThreadsAndSpillingDoNotChangeTheChoiceOnText(int budget)
    {
        Dataset data = Generated.Sparse(30_000, 1 << 15, 40);
        LinearBinaryModelParameters Fit(int threads, long? memory) =>
            Trainers.Fit(data.View(), new PsgOptions { MaximumNonZeroWeights = budget, NumberOfThreads = threads, MemoryBudgetInBytes = memory });

        LinearBinaryModelParameters model = Fit(1, null);
        Assert.Equal(budget, Check.Converged(data, model).NonZeroWeights);
        Check.Identical(model, Fit(4, 1));
    }

    [Fact]
    public void FoldsChooseTheirOwnFeatures()
    {
        // Ten of 2,000 noise features fit these rows well. Only a choice that had seen the held-out rows would seem to predict them.
        static Dataset Noise(int seed) => Generated.Dense(120, 2000, seed).Map((row, i) => row with { Label = i % 2 == 0 });

        var log = new ListLogger();
        var model = Trainers.FitWithProbabilities(Noise(1).View(), new PsgOptions { MaximumNonZeroWeights = 10, RegularizationSearch = RegularizationSearch.BestScore, Logger = log });
        Assert.InRange(Noise(1).Auc(model.SubModel), 0.85, 1);
        Assert.Contains(log.Entries, entry => System.Text.RegularExpressions.Regex.IsMatch(entry.Text, @"chose the strength .* score of 0\.[3-6]"));
        Assert.InRange(Noise(2).LogLoss(model), 0.9, 1.1);
    }

    [Fact]
    public void TheChoiceReportsProgressAndCanBeCancelled()
    {
        using var cancellation = new CancellationTokenSource();
        List<int> sizes = [];
        var progress = new OnProgress(each =>
        {
            sizes.Add(each.NonZeroWeights);
            if (each.NonZeroWeights == 3)
            {
                cancellation.Cancel();
            }
        });
        Assert.Throws<OperationCanceledException>(() => Trainers.Fit(Data.View(), new PsgOptions { MaximumNonZeroWeights = 10, Progress = progress, CancellationToken = cancellation.Token }));
        Assert.Equal([1, 2, 3], sizes);
    }

    [Fact]
    public void AnL1BudgetThatIsMostlyUnusedPointsToTheOther()
    {
        // Each of twenty features marks its own rows equally well, so they all enter at one strength.
        Dataset data = Dataset.Dense([.. Enumerable.Range(0, 800).Select(i => (i % 40 < 20, Enumerable.Range(0, 20).Select(j => j == i % 20 ? (i % 40 < 20 ? 1f : -1f) : 0).ToArray()))]);
        var log = new ListLogger();
        Assert.InRange(Trainers.Fit(data.View(), new SrsgOptions { MaximumNonZeroWeights = 10, Loss = NesterovLoss.SquaredHinge, Logger = log }).Report().NonZeroWeights, 0, 4);
        Assert.Contains(log.Warnings, warning => warning.Contains("of the 10 weights allowed", StringComparison.Ordinal) && warning.Contains("NesterovPsg", StringComparison.Ordinal));
        Assert.Equal(10, Trainers.Fit(data.View(), new PsgOptions { MaximumNonZeroWeights = 10 }).Report().NonZeroWeights);
    }

    [Theory]
    [InlineData(0f, 1)]
    [InlineData(0.1f, 8)]
    public void IdenticalColumnsShareAWeightOnlyUnderL2(float l2, int expected)
    {
        Dataset data = Data.MapFeatures((x, _) => [.. Enumerable.Repeat(x[0], 8), .. x[1..]]);
        LinearBinaryModelParameters model = Trainers.Fit(data.View(), 0.02f, l2);
        Check.Converged(data, model);
        Assert.Equal(expected, Support(model).Count(j => j < 8));
    }

    [RealDataTheory]
    [InlineData("basehock")]
    [InlineData("cells")]
    [InlineData("credit_scoring")]
    [InlineData("kr_vs_kp")]
    [InlineData("musk2")]
    public void TenFeaturesMatchForwardSelection(string set) => Assert.InRange(
        Suite.Splits(set, normalised: false).Average(split => split.Test.Auc(Trainers.Fit(split.Train.View(), new PsgOptions { MaximumNonZeroWeights = 10, StandardizeFeatures = true }))),
        Suite.Subsets().Single(row => row.Set == set && row.Budget == 10).ForwardAuc - 0.02,
        1);

    private static int[] Support(LinearModelParameters model) => [.. model.Weights.Select((weight, j) => weight != 0 ? j : -1).Where(j => j >= 0)];
}
