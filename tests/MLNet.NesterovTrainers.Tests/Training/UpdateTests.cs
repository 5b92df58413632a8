namespace MLNet.NesterovTrainers.Tests.Training;

public class UpdateTests
{
    private static readonly Dataset Train = Generated.Dense(4000, 40, noise: 1);
    private static readonly Dataset Test = Generated.Dense(4000, 40, seed: 2, noise: 1);

    [Theory]
    [InlineData(400, false)]
    [InlineData(400, true)]
    [InlineData(5, false)]
    public void UpdatesComeCloseToOneFit(int batchSize, bool standardise) =>
        Assert.All(Trainers.Both(options => options.StandardizeFeatures = standardise), options =>
        {
            Dataset Shift(Dataset data) => data.MapFeatures(
                (x, _) => [.. x.Select((value, j) => (value + 3) * (standardise ? MathF.Pow(10, (j % 5) - 2) : 1))]);

            (Dataset train, Dataset test) = (Shift(Train), Shift(Test));
            LinearBinaryModelParameters first = Trainers.Fit(new Dataset(train.Rows.Take(100)).View(), options);
            LinearBinaryModelParameters whole = Trainers.Fit(train.View(), options);
            LinearBinaryModelParameters[] models =
                [.. Trainers.Updates(new Dataset(train.Rows.Skip(100)).Batches(batchSize), options, first, 100)];
            Assert.InRange(test.Accuracy(first), 0, test.Accuracy(whole) - 0.025);

            // Batches of 5 are trusted little, so that no such stream can ruin a model. They close half of the distance
            // to one fit.
            double halfway = (test.Accuracy(first) + test.Accuracy(whole)) / 2;
            Assert.InRange(test.Accuracy(models[^1]), batchSize > 100 ? test.Accuracy(whole) - 0.005 : halfway, 1);
            Assert.All(
                models,
                model => Assert.Equal((StopReason.Converged, NesterovLoss.SquaredHinge),
                    (model.Report().StopReason, model.Report().Loss)));
            Assert.InRange(models[^1].Report().NonZeroWeights, 10, 2 * whole.Report().NonZeroWeights);
        });

    // With one feature of ±1, no bias and the squared hinge, the stated objective is a parabola whose minimum can be
    // written down.
    [Fact]
    public void TheStatedObjectiveIsSolvedAndReported()
    {
        const double Earlier = 300, Added = 60, L2 = 0.01;
        var options = new PsgOptions
        {
            FitBias = false,
            Loss = NesterovLoss.SquaredHinge,
            L2Regularization = (float)L2,
            ConvergenceTolerance = 1e-8,
        };
        Dataset Rows(int rightOfTen) =>
            Dataset.Dense([.. Enumerable.Range(0, (int)Added).Select(i => (i % 10 < rightOfTen, new float[] { 1 }))]);

        LinearBinaryModelParameters before = Trainers.Fit(Rows(9).View(), options);
        LinearBinaryModelParameters after = Trainers.Update(Rows(3).View(), options, before, (long)Earlier);

        // The rule of docs/method.md, for 18 rows of the rarer class.
        double square = 1 + (Math.Pow(0.3 / before.Weights[0], 2) / Math.Pow(1 + (3 * 18), 2));
        double curvature = (0.5 + (2.5 * 3 / (3 + 18))) * Earlier * square;
        double stiffness = curvature + (L2 * (Earlier + Added));
        double anchor = before.Weights[0] * (curvature + (L2 * Earlier)) / stiffness;
        double best = ((stiffness * anchor) + (2 * Added * (0.3 - 0.7))) / (stiffness + (2 * Added));
        Check.Close(best, after.Weights[0], 1e-3);
        double loss = Rows(3).Objective([(float)best], 0, 0, 0, NesterovLoss.SquaredHinge);
        double objective = loss + (stiffness / 2 * Math.Pow(best - anchor, 2) / Added) + 1e-6;
        Assert.InRange(objective, after.Report().LowerBound - 1e-7, after.Report().Objective + 1e-7);
        Assert.InRange(after.Report().RelativeGap, 0, 1e-8);
    }

    [Fact]
    public void AnUpdateKeepsTheDefaultStrengthOfABudget()
    {
        Dataset small = Train.MapFeatures((x, _) => Array.ConvertAll(x, value => value / 100));
        var options = new PsgOptions { MaximumNonZeroWeights = 5 };
        LinearBinaryModelParameters first = Trainers.Fit(small.Batches(2000)[0].View(), options);
        Check.Close(Trainers.Fit(small.View(), options).Report().L2Regularization,
            Trainers.Update(small.Batches(2000)[1].View(), options, first, 2000).Report().L2Regularization, 0.1);
    }

    [Fact]
    public void TheBiasIsNoFeatureOfTheDefaultStrength()
    {
        Dataset small = Train.MapFeatures((x, _) => [x[0] / 100]);
        var options = new SrsgOptions { Loss = NesterovLoss.SquaredHinge };
        LinearBinaryModelParameters first = Trainers.Fit(small.Batches(2000)[0].View(), options);
        Check.Close(Trainers.Fit(small.View(), options).Report().L1Regularization,
            Trainers.Update(small.Batches(2000)[1].View(), options, first, 2000).Report().L1Regularization, 0.1);
    }

    [Fact]
    public void TheDefaultPenaltyFollowsAllTheRowsSeen()
    {
        LinearBinaryModelParameters model = Trainers.Fit(Train.View(), new PsgOptions());
        TrainingReport After(NesterovTrainerOptions options, long earlier) =>
            Trainers.Update(Test.Batches(100)[0].View(), options, model, earlier).Report();

        Check.Close(1e-4, After(new PsgOptions(), 9900).L2Regularization, 1e-6);
        Check.Close(After(new SrsgOptions(), 9900).L1Regularization / 10,
            After(new SrsgOptions(), 999_900).L1Regularization, 1e-5);
    }

    [Theory]
    [InlineData(NesterovMethod.Certified, 4000)]
    [InlineData(NesterovMethod.Certified, long.MaxValue)]
    [InlineData(NesterovMethod.Stochastic, 4000)]
    [InlineData(NesterovMethod.Stochastic, long.MaxValue)]
    public void OneRowOneClassAndNoRowsAreOrdinary(NesterovMethod method, long earlier) =>
        Assert.All(Trainers.Both(options => options.Method = method), options =>
        {
            LinearBinaryModelParameters model = Trainers.Fit(Train.View(), options);
            var log = new ListLogger();
            options.Logger = log;
            Check.Identical(model, Trainers.Update(new RowsView(40, 0, _ => default), options, model, earlier));
            Dataset[] batches =
                [new(Train.Rows.Take(1)), new(Train.Rows.Where(row => row.Label).Take(20)),
                    Train.Batches(3)[0].MapFeatures((_, _) => new float[40])];
            Assert.All(
                batches,
                batch => Assert.InRange(Test.Accuracy(Trainers.Update(batch.View(), options, model, earlier)),
                    Test.Accuracy(model) - 0.01, 1));
            Assert.Equal(method == NesterovMethod.Stochastic ? batches.Length : 0, log.Warnings.Count());
            Assert.All(log.Warnings, warning =>
                Assert.Contains("can leave the model worse", warning, StringComparison.Ordinal));
        });

    [Theory]
    [InlineData(400)]
    [InlineData(1 << 20)]
    public void AbsentFeaturesKeepTheirWeightsAndAUsefulOneEnters(int width) => Assert.All(Trainers.Both(), options =>
    {
        Dataset Telling(int feature) =>
            new(Enumerable.Range(0, 200)
                .Select(i => new LabelledRow(i % 2 == 0, new VBuffer<float>(width, 1, [i % 2], [feature]))));

        LinearBinaryModelParameters before = Trainers.Fit(Telling(300).View(), options);
        LinearBinaryModelParameters after = Trainers.Update(Telling(7).View(), options, before, 200);
        Assert.Equal(
            (before.Weights[300], 0, 2), (after.Weights[300], before.Weights[7], after.Report().NonZeroWeights));
        Assert.InRange(after.Weights[7], -3, -0.5);
    });

    [Fact]
    public void AFeatureThatIsConstantInTheBatchStillCountsInItsScores() => Assert.All(Trainers.Both(), options =>
    {
        Dataset Rows(Func<int, bool> label, Func<int, float> x) =>
            Dataset.Dense([.. Enumerable.Range(0, 100).Select(i => (label(i), new[] { x(i) }))]);

        LinearBinaryModelParameters before = Trainers.Fit(Rows(i => i < 50, i => i < 50 ? 3 : 0).View(), options);
        LinearBinaryModelParameters after = Trainers.Update(Rows(_ => true, _ => 3).View(), options, before, 100);
        Assert.Equal(before.Weights, after.Weights);
        Assert.InRange(after.Bias - before.Bias, 0, 0.1);
    });

    [Theory]
    [InlineData(true, 100, false)]
    [InlineData(true, 1, true)]
    [InlineData(false, 100, true)]
    public void AConstantFeatureMovesOnlyWithoutABiasOrInABatchOfOneRow(bool bias, int rows, bool moves)
    {
        var options = new PsgOptions { FitBias = bias };
        LinearBinaryModelParameters before = Trainers.Fit(Train.View(), options);
        Dataset batch = new Dataset(Test.Rows.Take(rows))
            .MapFeatures((x, _) => [-10, .. x[1..]])
            .Map((row, i) => row with { Label = i % 2 == 0 });
        Assert.Equal(moves, Trainers.Update(batch.View(), options, before, 100).Weights[0] != before.Weights[0]);
    }

    [Fact]
    public void AStochasticUpdateGoesOnFromOneStepForEachEarlierBatch()
    {
        var options = new PsgOptions { Method = NesterovMethod.Stochastic, BatchSize = 50, L2Regularization = 0.01f };
        LinearBinaryModelParameters model = Trainers.Fit(Train.View(), options);
        float[] After(long earlier) =>
            [.. Trainers.Update(Test.Batches(500)[0].View(), options, model, earlier).Weights];

        // From 951 to 1,000 rows are twenty batches, and 1,001 are one more.
        Assert.Equal(After(951), After(1000));
        Assert.NotEqual(After(1000), After(1001));
    }

    [Fact]
    public void ACappedCountRecoversFromDrift() => Assert.All(Trainers.Both(), options =>
    {
        Dataset Turned(Dataset data) => data.MapFeatures((x, _) => [.. x.Reverse()]);

        LinearBinaryModelParameters model = Trainers.Fit(Train.View(), options);
        double After(long cap) =>
            Turned(Test).Accuracy(Trainers.Updates(Turned(Train).Batches(200), options, model, 4000, cap).Last());
        Assert.InRange(After(1000), Math.Max(Test.Accuracy(model) - 0.015, After(long.MaxValue) + 0.02), 1);
    });

    [Fact]
    public void ABudgetIsKeptAndNoEarlierRowsMeansAFit()
    {
        var options = new PsgOptions { MaximumNonZeroWeights = 4 };
        LinearBinaryModelParameters model = Trainers.Fit(Train.View(), options);
        LinearBinaryModelParameters updated = Trainers.Update(Test.View(), options, model, 4000);
        Assert.Equal(model.Weights.Select(weight => weight != 0), updated.Weights.Select(weight => weight != 0));
        Assert.NotEqual(model.Weights, updated.Weights);
        Check.SameOptimum(
            Trainers.Fit(Test.View(), new PsgOptions { Loss = NesterovLoss.SquaredHinge }).Report(),
            Check.Converged(Test, Trainers.Update(Test.View(), new PsgOptions(), model, 0)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ThreadsAndSpillingDoNotChangeAnUpdate(bool wide)
    {
        LinearBinaryModelParameters model =
            Trainers.Fit((wide ? Generated.Sparse(1000, 1 << 18, 10) : Train).View(), new SrsgOptions());
        IDataView view =
            (wide ? Generated.Sparse(3000, 1 << 18, 10, seed: 3) : Generated.Dense(30_000, 40, seed: 3)).View();
        Check.Identical(Trainers.Update(view, new SrsgOptions { NumberOfThreads = 1 }, model, 4000),
            Trainers.Update(view, new SrsgOptions { NumberOfThreads = 4, MemoryBudgetInBytes = 1 }, model, 4000));
    }

    [Fact]
    public void WhatCannotBeDoneIsRefusedByName()
    {
        LinearBinaryModelParameters model = Trainers.Fit(Train.View(), new PsgOptions());
        Assert.Equal(
            "numberOfEarlierRows",
            Assert.Throws<ArgumentOutOfRangeException>(() =>
                Trainers.Update(Test.View(), new PsgOptions(), model, -1)).ParamName);
        Assert.Contains(
            "has 40 weights",
            Assert.Throws<ArgumentException>(() =>
                Trainers.Update(Generated.Dense(5, 3).View(), new PsgOptions(), model, 1)).Message,
            StringComparison.Ordinal);
        (string Name, NesterovTrainerOptions Options)[] refused =
        [
            ("RegularizationSearch", new PsgOptions { RegularizationSearch = RegularizationSearch.BestScore }),
            ("MaximumNonZeroWeights", new SrsgOptions { MaximumNonZeroWeights = 3 }),
            ("StandardizeFeatures", new PsgOptions { StandardizeFeatures = true, Method = NesterovMethod.Stochastic }),
            ("FitBias", new PsgOptions { FitBias = false }),
        ];
        Assert.All(
            refused,
            each => Assert.Contains(
                each.Name,
                Assert.Throws<InvalidOperationException>(() =>
                    Trainers.Update(Test.View(), each.Options, model, 9)).Message,
                StringComparison.Ordinal));
    }
}
