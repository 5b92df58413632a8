namespace MLNet.NesterovTrainers.Tests.Training;

/// <summary>
/// No fold may judge a model by rows that it has as good as seen, nor by rows unlike any that it will meet.
/// </summary>
public class FoldTests
{
    private static readonly Dataset Wide = Outliers.Logistic(200, 100, seed: 1);
    private static readonly Dataset WideTest = Outliers.Logistic(3000, 100, seed: 2);

    private readonly MLContext _ml = new(1);

    [Theory]
    [InlineData(RegularizationSearch.None, false)]
    [InlineData(RegularizationSearch.None, true)]
    [InlineData(RegularizationSearch.BestScore, false)]
    public void ThreeCopiesAreAWeightOfThree(RegularizationSearch search, bool standardise) =>
        Assert.All(Trainers.Both(), options =>
        {
            options.RegularizationSearch = search;
            options.StandardizeFeatures = standardise;
            options.Loss = NesterovLoss.SquaredHinge;
            options.ConvergenceTolerance = 1e-6;
            options.ExampleWeightColumnName = "Weight";
            Dataset weighted = Wide.Map((row, _) => row with { Weight = 3 });
            double expected = WideTest.LogLoss(Trainers.FitWithProbabilities(weighted.View(), options));
            Assert.InRange(expected, 0.7, 1.01);
            Dataset copies = weighted.WeightsAsCopies();
            Assert.Equal(expected, WideTest.LogLoss(Trainers.FitWithProbabilities(copies.View(), options)), 0.01);
            Dataset shuffled = copies.Shuffled(1);
            Assert.InRange(WideTest.LogLoss(Trainers.FitWithProbabilities(shuffled.View(), options)), 0.7, 1.01);
        });

    [Theory]
    [InlineData(DataKind.Single)]
    [InlineData(DataKind.String)]
    [InlineData(DataKind.Double)]
    public void RowsWithOneSamplingKeyStayTogether(DataKind kind)
    {
        // Three nearly equal rows of each customer, whose number is in the Weight column.
        var random = new Random(1);
        Dataset visits = new Dataset(Wide.Rows.SelectMany((row, i) => Enumerable.Repeat(row with { Weight = i }, 3)))
            .MapFeatures((x, _) => Array.ConvertAll(x, value => value + (0.01f * random.NextSingle())));
        IDataView view = _ml.Transforms.Conversion.ConvertType("Customer", "Weight", kind).Fit(visits.View())
            .Transform(visits.View());

        Assert.InRange(WideTest.LogLoss(Trainers.FitWithProbabilities(view, new PsgOptions())), 1.3, 50);
        var byCustomer = new PsgOptions { SamplingKeyColumnName = "Customer" };
        Assert.InRange(WideTest.LogLoss(Trainers.FitWithProbabilities(view, byCustomer)), 0.7, 1.01);
    }

    [Fact]
    public void ASamplingKeyIsCheckedAndMayLeaveNoFolds()
    {
        Assert.Contains(
            "sampling key column 'Id'",
            Assert.Throws<ArgumentOutOfRangeException>(() =>
                Trainers.Fit(Wide.View(), new PsgOptions { SamplingKeyColumnName = "Id" })).Message,
            StringComparison.Ordinal);
        Assert.Throws<ArgumentOutOfRangeException>(() =>
            Trainers.Fit(Wide.View(), new PsgOptions { SamplingKeyColumnName = "Features" }));

        var log = new ListLogger();
        var options = new PsgOptions { RegularizationSearch = RegularizationSearch.BestScore, Logger = log };
        options.SamplingKeyColumnName = "Label";
        Trainers.FitWithProbabilities(Wide.View(), options);
        Assert.Contains("one sampling key, count as one", string.Concat(log.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0.2, false)]
    [InlineData(0.2, true)]
    [InlineData(0.0, false)]
    public void AFewCategoriesKeepTheirOwnProbabilities(double wrongShare, bool asWeights) =>
        Assert.All(Trainers.Both(options => options.ExampleWeightColumnName = "Weight"), options =>
        {
            const int Levels = 6;
            Dataset counts = new(
                from level in Enumerable.Range(0, Levels)
                from agrees in new[] { true, false }
                select new LabelledRow(agrees == (level % 2 == 0), new VBuffer<float>(Levels, 1, [1], [level]),
                    (int)(300 * (agrees ? 1 - wrongShare : wrongShare))));
            var model = Trainers.FitWithProbabilities((asWeights ? counts : counts.WeightsAsCopies()).View(), options);
            float[] probabilities = [.. counts.Scores(model.SubModel).Select(model.Calibrator.PredictProbability)];
            Assert.Equal(1 - wrongShare, probabilities[0], 0.02);
            Assert.Equal(wrongShare, probabilities[2], 0.02);
        });

    [Fact]
    public void TheMeanProbabilityIsTheShareOfPositivesWithAnyBudget() => Assert.All(Enumerable.Range(1, 60), seed =>
    {
        Dataset data = Outliers.Logistic(400, 10, seed);
        var options = new SrsgOptions { MaximumNonZeroWeights = 1, Seed = seed };
        var model = Trainers.FitWithProbabilities(data.View(), options);
        double meanProbability = data.Scores(model.SubModel).Average(model.Calibrator.PredictProbability);
        Assert.Equal(data.Rows.Average(row => row.Label ? 1.0 : 0), meanProbability, 0.02);
    });

    [Fact]
    public void AnIdentifierCostsAStandardisedModelLittle() =>
        Assert.All(Trainers.Both(options => options.StandardizeFeatures = true), options =>
        {
            const int Rows = 2000;
            Dataset plain = Outliers.Logistic(Rows, 2, seed: 1, intercept: -1.5);
            Dataset test = Outliers.Logistic(10_000, 2, seed: 2, intercept: -1.5);
            Dataset withId = plain.Map((row, i) =>
                row with { Features = new(Rows + 2, 3, [.. row.Features.GetValues(), 1], [0, 1, i + 2]) });
            Dataset unseen = test.Map((row, _) =>
                row with { Features = new(Rows + 2, 2, [.. row.Features.GetValues()], [0, 1]) });
            LinearBinaryModelParameters model = Trainers.Fit(withId.View(), options);
            Assert.InRange(unseen.Accuracy(model), test.Accuracy(Trainers.Fit(plain.View(), options)) - 0.01, 1);
            Assert.True(options is PsgOptions || model.Report().NonZeroWeights < 20);
        });
}
