using MLNet.NesterovTrainers.Optimization;

namespace MLNet.NesterovTrainers.Tests.Training;

/// <summary>Every way into the solver states the same problem for the same rows and options.</summary>
public class OneObjectiveTests
{
    // A rare positive class whose first feature varies far more, so that class weights would change its deviation.
    private static readonly Dataset Unbalanced = new Dataset(Generated.Dense(3000, 8, noise: 2).Rows.Where((row, i) => !row.Label || i % 6 == 0))
        .Map((row, i) => row with { Weight = row.Label ? 1 + (i % 5) : 1 + (i % 2) })
        .Map((row, _) => row with { Features = Dataset.Sparse([.. row.Features.DenseValues().Select((x, j) => j == 0 && row.Label ? 5 * x : x)]) });

    private readonly MLContext _ml = new(1);

    [Theory]
    [InlineData(false, false, null)]
    [InlineData(true, false, null)]
    [InlineData(true, true, null)]
    [InlineData(true, true, 3)]
    public void TwoClassesAsAKeyHaveTheObjectiveOfTheBinaryTrainer(bool balance, bool standardise, int? budget)
    {
        void Configure(NesterovTrainerOptions options)
        {
            options.BalanceClasses = balance;
            options.StandardizeFeatures = standardise;
            options.Loss = NesterovLoss.SquaredHinge;
            options.ExampleWeightColumnName = "Weight";
            options.ConvergenceTolerance = 1e-6;
        }

        var psg = new PsgOptions { MaximumNonZeroWeights = budget };
        Configure(psg);
        Assert.All(budget is null ? Trainers.Both(Configure) : [psg], options =>
        {
            TrainingReport binary = Trainers.Fit(Unbalanced.View(), options).Report();
            Assert.All(Trainers.Multiclass(options).Fit(Unbalanced.Keyed()).Model.GetTrainingReports()!, report => Check.Close(binary.Objective, report.Objective, 1e-5));
        });
    }

    [Fact]
    public void StandardisingFollowsExampleWeightsAndNotClassWeights()
    {
        const float L2 = 0.3f;
        double total = Unbalanced.Rows.Sum(row => row.Weight);
        double Mean(Func<LabelledRow, double> value) => Unbalanced.Rows.Sum(row => row.Weight * value(row)) / total;

        var options = new PsgOptions { L2Regularization = L2, StandardizeFeatures = true, PositiveInstanceWeight = 8, ExampleWeightColumnName = "Weight" };
        LinearBinaryModelParameters model = Trainers.Fit(Unbalanced.View(), options);
        double penalty = model.Weights.Select((weight, j) =>
        {
            double variance = Mean(row => Math.Pow(row.Features.GetItemOrDefault(j), 2)) - Math.Pow(Mean(row => row.Features.GetItemOrDefault(j)), 2);
            return L2 / 2 * variance * weight * weight;
        }).Sum();
        double loss = Unbalanced.Map((row, _) => row with { Weight = row.Weight * (row.Label ? 8 : 1) }).Objective(model, 0, 0);
        Check.Close(loss + penalty, model.Report().Objective, 1e-6);
    }

    [Fact]
    public void TheChosenFeaturesFollowNeitherTheScaleOfTheWeightsNorTheirForm() => Assert.All(Enumerable.Range(1, 20), seed =>
    {
        Dataset weighted = Generated.Counts(150, 60, seed).Map((row, i) => row with { Weight = 1 + (i % 3) });
        bool[] Chosen(Dataset data) =>
            [.. Trainers.Fit(data.View(), new PsgOptions { L2Regularization = 0.1f, Loss = NesterovLoss.SquaredHinge, MaximumNonZeroWeights = 8, ExampleWeightColumnName = "Weight" }).Weights.Select(weight => weight != 0)];

        Assert.Equal(Chosen(weighted), Chosen(weighted.Map((row, _) => row with { Weight = 1024 * row.Weight })));
        Assert.Equal(Chosen(weighted), Chosen(weighted.WeightsAsCopies()));
    });

    [Fact]
    public void CalibrationFollowsExampleWeights() => Assert.All(Trainers.Both(options => options.ExampleWeightColumnName = "Weight"), options =>
    {
        Dataset noise = Generated.Dense(1000, 3).Map((row, i) => row with { Label = i % 2 == 0, Weight = i % 2 == 0 ? 4 : 1 });
        var model = Trainers.FitWithProbabilities(noise.View(), options);
        Assert.Equal(0.8, noise.Scores(model.SubModel).Average(model.Calibrator.PredictProbability), 0.02);
    });

    [Fact]
    public void AKeyStaysWithItsRowOnAParallelRead()
    {
        IDataView keyed = Generated.Dense(20_000, 6).Keyed();
        IDataView view = _ml.Transforms.Concatenate("Features", "Features", "Features").Append(_ml.Transforms.NormalizeLpNorm("Features")).Fit(keyed).Transform(keyed);
        float[] Fit(int threads) => [.. Trainers.Multiclass(new PsgOptions { NumberOfThreads = threads }).Fit(view).GetNonZeroWeights(view.Schema).Select(weight => weight.Weight)];

        // One cursor can happen to get all the rows, so it is tried several times.
        float[] expected = Fit(threads: 1);
        Assert.All([2, 3, 4, 8], threads => Assert.Equal(expected, Fit(threads)));
    }

    [Theory]
    [InlineData(45, false)]
    [InlineData(65, true)]
    public void AModelHasCollapsedOnceATwentiethOfTheRowsTie(int tied, bool collapsed)
    {
        ScoreTally scores = default;
        for (int i = 0; i < 1000; i++)
        {
            scores.Add(i % 2 == 0 ? 1 : -1, i < tied ? -1 : 0.5);
        }

        Assert.Equal(collapsed, scores.HasCollapsed(nonZeros: 3, rows: 1000));
    }

    // With outliers among correlated columns, the quadratic model promises gains that some swaps do not give.
    [Fact]
    public void SelectionKeepsOnlySwapsThatLowerItsObjective() => Assert.All(Enumerable.Range(1, 40), seed =>
    {
        var random = new Random(seed);
        float Outlier() => random.Next(300) == 0 ? 30 * (float)Outliers.Normal(random) : 0;

        Dataset data = Generated.Dense(1000, 8, seed, noise: 0).MapFeatures((x, _) => [.. Enumerable.Range(0, 24).Select(j => x[j % 8] + (j / 8 * x[((7 * j) + 1) % 8]) + Outlier())]);
        var log = new ListLogger();
        Trainers.Fit(data.View(), new PsgOptions { MaximumNonZeroWeights = 6, Logger = log });
        double[] objectives =
        [
            .. from entry in log.Entries
               where entry.Text.StartsWith("Selection round", StringComparison.Ordinal)
               select double.Parse(entry.Text.Split(' ')[^1].TrimEnd('.'), System.Globalization.CultureInfo.InvariantCulture),
        ];
        Assert.Equal(objectives.OrderDescending(), objectives);
    });
}
