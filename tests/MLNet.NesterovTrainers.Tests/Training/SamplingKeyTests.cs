using Microsoft.ML.Calibrators;

namespace MLNet.NesterovTrainers.Tests.Training;

/// <summary>A sampling key keeps rows together, and must cost nothing where the rows are independent.</summary>
public class SamplingKeyTests
{
    private const string Key = "Key";

    private static readonly Dataset Wide = Outliers.Logistic(200, 100, seed: 1);

    [Theory]
    [InlineData(10)]
    [InlineData(400)]
    public void KeysThatShareRowsAreNotChainedIntoOne(int rowsOfKey) => Assert.All(Trainers.Both(), options =>
    {
        Dataset data = Majority(2000, seed: 1);
        Assert.InRange(Majority(2000, seed: 2).LogLoss(Fit(data, row => row / rowsOfKey, options)), 0, 0.02);
    });

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void LargeKeysLeaveEveryFoldRowsToLearnFrom(int largeKeys)
    {
        Dataset data = Generated.Dense(1000, 12);
        Dataset test = Generated.Dense(2000, 12, seed: 2);
        double expected = test.LogLoss(Trainers.FitWithProbabilities(data.View(), new PsgOptions()));
        Assert.All(Enumerable.Range(1, 12), seed =>
        {
            var log = new ListLogger();
            var options = new PsgOptions { Seed = seed, Logger = log };
            double logLoss = test.LogLoss(Fit(data, row => row < 980 ? row % largeKeys : row, options));
            Assert.Equal(expected, logLoss, 0.01);
            Assert.Equal(largeKeys == 1, log.Warnings.Any(IsAboutALargeKey));
        });
    }

    [Fact]
    public void AKeyThatIsTooLargeIsReportedOnceInAFit()
    {
        var log = new ListLogger();
        var options = new PsgOptions { RegularizationSearch = RegularizationSearch.BestScore, Logger = log };
        Fit(Generated.Dense(100, 3), _ => 7, options);
        Assert.Single(log.Warnings, IsAboutALargeKey);
    }

    [Fact]
    public void AClassWithOneKeyGetsAWarning()
    {
        var log = new ListLogger();
        Fit(Wide, row => Wide.Rows[row].Label ? -1 : row, new PsgOptions { Logger = log });
        Assert.Contains(log.Warnings, warning => warning.Contains("no rows can be held out", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void RowsWithAMissingKeyAreDealtAsIfThereWereNoKeys(int copies)
    {
        Dataset data = Wide.Map((row, _) => row with { Weight = copies }).WeightsAsCopies();

        // Half of the rows have no key: too few to be taken for a key that is too large.
        PlattCalibrator actual = Fit(data, row => row < 100 * copies ? float.NaN : row / copies, new PsgOptions())
            .Calibrator;
        PlattCalibrator expected = Trainers.FitWithProbabilities(data.View(), new PsgOptions()).Calibrator;
        Assert.Equal((expected.Slope, expected.Offset), (actual.Slope, actual.Offset));
    }

    [Fact]
    public void CommonRowsAreHeldOutWithTheirKey()
    {
        // Each customer has a feature of their own and one label, which says nothing about a new customer.
        const int Customers = 30;
        const int Visits = 25;
        Dataset data = new(
            from customer in Enumerable.Range(0, Customers)
            from visit in Enumerable.Range(0, Visits)
            select new LabelledRow(customer % 2 == 0, new VBuffer<float>(Customers, 1, [1], [customer])));
        Assert.InRange(data.LogLoss(Trainers.FitWithProbabilities(data.View(), new PsgOptions())), 0, 0.05);
        Assert.InRange(data.LogLoss(Fit(data, row => row / Visits, new PsgOptions())), 0.9, 1.1);
    }

    [Theory]
    [InlineData(150, "on 2 folds")]
    [InlineData(151, "on 5 folds")]
    public void AKeyIsHeldOutUpToThreeQuartersOfTheRows(int rowsOfLarger, string expected)
    {
        var log = new ListLogger();
        var options = new PsgOptions { RegularizationSearch = RegularizationSearch.BestScore, Logger = log };
        Fit(Generated.Dense(200, 3), row => row < rowsOfLarger ? 1 : 2, options);
        Assert.Contains(log.Entries, entry => entry.Text.Contains(expected, StringComparison.Ordinal));
    }

    private static bool IsAboutALargeKey(string warning) =>
        warning.Contains("One value of sampling key column 'Key'", StringComparison.Ordinal);

    /// <summary>Ten random binary features, with the label x₀ + x₁ + x₂ ≥ 2. Most rows occur more than once.</summary>
    private static Dataset Majority(int rows, int seed)
    {
        var random = new Random(seed);
        return Dataset.Dense(
        [
            .. from row in Enumerable.Range(0, rows)
               let x = random.GetItems([0f, 1f], 10)
               select (x[0] + x[1] + x[2] >= 2, x),
        ]);
    }

    private static CalibratedModelParametersBase<LinearBinaryModelParameters, PlattCalibrator> Fit(
        Dataset data, Func<int, float> keyOf, NesterovTrainerOptions options)
    {
        // The view's Weight column carries the key.
        IDataView view = data.Map((row, i) => row with { Weight = keyOf(i) }).View();
        options.SamplingKeyColumnName = Key;
        view = new MLContext(1).Transforms.CopyColumns(Key, "Weight").Fit(view).Transform(view);
        return Trainers.FitWithProbabilities(view, options);
    }
}
