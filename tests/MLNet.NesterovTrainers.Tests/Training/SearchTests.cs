using MLNet.NesterovTrainers.Training;

namespace MLNet.NesterovTrainers.Tests.Training;

public class SearchTests
{
    private static readonly Dataset Data = Generated.Dense(2000, 60, noise: 1);

    private static BinaryClassificationCatalog.BinaryClassificationTrainers Catalog =>
        new MLContext(1).BinaryClassification.Trainers;

    [Theory]
    [InlineData(0)]
    [InlineData(5)]
    [InlineData(25)]
    public void ABudgetIsKeptAndUsed(int budget)
    {
        TrainingReport report =
            Check.Converged(Data, Trainers.Fit(Data.View(), new SrsgOptions { MaximumNonZeroWeights = budget }));
        Assert.InRange(report.NonZeroWeights, 0.8 * budget, budget);
        Assert.True(Trainers.Fit(Data.View(), 0.7f * report.L1Regularization, 0, options => options.Loss = report.Loss)
            .Report().NonZeroWeights > budget);
    }

    [Fact]
    public void ABudgetThatDoesNotBindEndsAtTheLeastStrength()
    {
        var options = new SrsgOptions { MaximumNonZeroWeights = 1000 };
        Assert.InRange(Check.Converged(Data, Trainers.Fit(Data.View(), options)).NonZeroWeights, 40, 60);
        options.L1Regularization = 0.03f;
        Assert.Equal(0.03f, Trainers.Fit(Data.View(), options).Report().L1Regularization);
    }

    [Theory]
    [InlineData(true, 0f)]
    [InlineData(false, 0.01f)]
    public void ThePathFallsFromAnEmptyModelAndReadsTheDataOnce(bool bias, float l2)
    {
        RowsView view = Data.View();
        IReadOnlyList<RegularizationPathPoint> path =
            Catalog.NesterovSrsg(new SrsgOptions { FitBias = bias, L2Regularization = l2 }).FitPath(view, 12);
        Assert.Equal((12, 1), (path.Count, view.CursorsOpened));
        Assert.True(path[0].Report.NonZeroWeights == 0 && path[1].Report.NonZeroWeights > 0
            && path[^1].Report.NonZeroWeights > 40);
        Assert.All(path.Zip(path.Skip(1)), pair =>
            Assert.True(pair.Second.Report.L1Regularization < pair.First.Report.L1Regularization));
        Assert.All(path, point => Check.SameOptimum(
            Check.Converged(Data, point.Model),
            Trainers.Fit(Data.View(), point.Report.L1Regularization, l2, options => options.FitBias = bias).Report()));
        Assert.Equal(2000, path[5].Transformer.Transform(view).GetColumn<float>("Score").Count());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void EveryStrengthConvergesOnCountsFullOfTies(int seed)
    {
        Dataset data = Generated.Counts(3000, 3000, seed);
        Assert.All(Catalog.NesterovSrsg(new SrsgOptions { Loss = NesterovLoss.Hinge }).FitPath(data.View()), point =>
            Check.SameOptimum(Check.Converged(data, point.Model),
                Check.Converged(data, Trainers.Fit(data.View(), point.Report.L1Regularization, 0))));
    }

    [Theory]
    [InlineData(0.01f)]
    [InlineData(50f)]
    public void ThePathEndsAtAGivenStrength(float last)
    {
        IReadOnlyList<RegularizationPathPoint> path =
            Catalog.NesterovSrsg(l1Regularization: last).FitPath(Data.View(), 3);
        Check.Close(last, Check.Converged(Data, path[^1].Model).L1Regularization, 1e-6);
        Assert.True(path[0].Report.L1Regularization > last);
    }

    [Fact]
    public void APathNeedsTwoPointsAndTheCertifiedMethod()
    {
        Assert.Throws<ArgumentOutOfRangeException>(() => Catalog.NesterovSrsg().FitPath(Data.View(), 1));
        Assert.Throws<InvalidOperationException>(() =>
            Catalog.NesterovSrsg(new SrsgOptions { Method = NesterovMethod.Stochastic }).FitPath(Data.View()));
    }

    [Fact]
    public void TheSearchFindsAStrengthThatGeneralises()
    {
        // Few rows and many useless features: too little L1 overfits, and too much leaves nothing.
        (Dataset train, Dataset test) = (Generated.Dense(300, 300), Generated.Dense(3000, 300, seed: 2));
        RowsView view = train.View();
        LinearBinaryModelParameters best =
            Trainers.Fit(view, new SrsgOptions { RegularizationSearch = RegularizationSearch.BestScore });
        Assert.Equal(1, view.CursorsOpened);
        Assert.True(test.Accuracy(best) > test.Accuracy(Trainers.Fit(view, 1e-4f, 0)) + 0.02);
        Check.Identical(best, Trainers.Fit(view, best.Report().L1Regularization, 0));
    }

    [Fact]
    public void TheOneStandardErrorRuleRegularisesMore()
    {
        TrainingReport Fit(NesterovTrainerOptions options, RegularizationSearch search)
        {
            options.RegularizationSearch = search;
            return Check.Converged(Data, Trainers.Fit(Data.View(), options));
        }

        Assert.True(
            Fit(new SrsgOptions(), RegularizationSearch.OneStandardError).L1Regularization
            > Fit(new SrsgOptions(), RegularizationSearch.BestScore).L1Regularization);
        Assert.True(
            Fit(new PsgOptions(), RegularizationSearch.OneStandardError).L2Regularization
            > Fit(new PsgOptions(), RegularizationSearch.BestScore).L2Regularization);
    }

    [Theory]
    [InlineData(RegularizationSearch.BestScore, 3)]
    [InlineData(RegularizationSearch.OneStandardError, 2)]
    public void TheAllowanceIsTheStandardErrorOfTheBestMean(RegularizationSearch rule, int expected)
    {
        // The best strength's grades have a mean of 0.8, a deviation of 0.08 and a standard error of 0.04.
        double[] best = [0.76, 0.76, 0.76, 0.92];
        double[][] grades = [.. best.Select(grade => new[] { 0.73, 0.759, 0.761, grade, 0.79 })];
        Assert.Equal(expected, StrengthSearch.ApplyRule(rule, grades));
    }

    [Theory]
    [InlineData(3, 5, "uses 3 folds instead of 5")]
    [InlineData(3, 2, "on 2 folds")]
    [InlineData(1, 5, "needs two rows of each class")]
    [InlineData(0, 5, "needs two rows of each class")]
    public void FewPositivesGiveFewerFoldsOrAnExplanation(int positives, int folds, string expected)
    {
        Dataset data = Generated.Dense(34, 5).Map((row, i) => row with { Label = i < positives });
        NesterovTrainerOptions[] trainers = [.. Trainers.Both(), new SrsgOptions { MaximumNonZeroWeights = 2 }];
        foreach (NesterovTrainerOptions options in trainers)
        {
            var log = new ListLogger();
            (options.RegularizationSearch, options.NumberOfFolds, options.Logger) =
                (RegularizationSearch.BestScore, folds, log);
            Check.Converged(data, Trainers.Fit(data.View(), options));
            Assert.Contains(log.Entries, entry => entry.Text.Contains(expected, StringComparison.Ordinal));
        }
    }

    [Fact]
    public void FoldsAreStratifiedAndSeeded()
    {
        int[] Deal(int seed) =>
            Folds.Assign([.. Enumerable.Range(0, 100).Select(i => i / 90)], classCount: 2, folds: 5, seed);

        int[] folds = Deal(1);
        Assert.All(Enumerable.Range(0, 5), fold =>
            Assert.Equal((18, 2), (folds[..90].Count(f => f == fold), folds[90..].Count(f => f == fold))));
        Assert.Equal(folds, Deal(1));
        Assert.NotEqual(folds, Deal(2));
    }
}
