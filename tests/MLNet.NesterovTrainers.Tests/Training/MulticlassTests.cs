namespace MLNet.NesterovTrainers.Tests.Training;

public class MulticlassTests
{
    private const int Width = 12;

    // The class is the largest of the first four features, of which the last is a rare winner. The key has a fifth value, without rows.
    private static readonly Row[] Rows =
    [
        .. Generated.Dense(1500, Width).Rows.Select(row => row.Features.DenseValues().ToArray())
            .Select((x, i) => new Row((uint)Enumerable.Range(0, 4).MaxBy(k => x[k] + (0.5 * x[k + 6] * x[k + 7]) - (k / 3)), x, 1 + (i % 2))),
    ];

    private readonly MLContext _ml = new(1);

    [Theory]
    [InlineData(false, null)]
    [InlineData(true, null)]
    [InlineData(true, 0.01f)]
    public void EachClassIsItsOwnProblemAgainstTheRest(bool sparse, float? strength)
    {
        NesterovTrainerOptions options = sparse ? new SrsgOptions { L1Regularization = strength } : new PsgOptions { L2Regularization = strength };
        options.ExampleWeightColumnName = "Weight";
        LinearMulticlassModelParameters model = Fit(Rows, options).Model;
        (VBuffer<float>[] weights, float[] biases) = Parts(model);
        Assert.Equal(5, model.GetTrainingReports()!.Count);
        Assert.All(model.GetTrainingReports()!.Take(4), (report, k) =>
        {
            var binary = new Dataset(Rows.Select(row => new LabelledRow(row.Label == k, new VBuffer<float>(Width, row.Features), row.Weight)));
            Assert.Equal((StopReason.Converged, strength is null ? NesterovLoss.SquaredHinge : NesterovLoss.Hinge), (report.StopReason, report.Loss));
            Check.Close(binary.Objective([.. weights[k].DenseValues()], biases[k], report.L1Regularization, report.L2Regularization, report.Loss), report.Objective, 1e-8);
            Check.SameOptimum(report, Trainers.Fit(binary.View(), report.L1Regularization, report.L2Regularization, alone => (alone.Loss, alone.ExampleWeightColumnName) = (report.Loss, "Weight")).Report());
        });
    }

    [Theory]
    [InlineData(RegularizationSearch.None)]
    [InlineData(RegularizationSearch.OneStandardError)]
    public void ThreadsAndSpillingDoNotChangeTheModelAndTheDataIsReadOnce(RegularizationSearch search) => Assert.All(Trainers.Both(), options =>
    {
        int reads = 0;
        float[] Flat(int threads, long? budget)
        {
            (options.RegularizationSearch, options.NumberOfThreads, options.MemoryBudgetInBytes) = (search, threads, budget);
            (VBuffer<float>[] weights, float[] biases) = Parts(Fit(Rows.Where(_ => ++reads > 0), options).Model);
            return [.. weights.SelectMany(each => each.DenseValues()), .. biases];
        }

        float[] expected = Flat(1, null);
        Assert.Equal(Rows.Length, reads);
        Assert.Equal(expected, Flat(4, null));
        Assert.Equal(expected, Flat(4, 1));
    });

    [Fact]
    public void MissingLabelsAreCountedAndAClassWithoutRowsIsNeverPredicted() => Assert.All(Trainers.Both(), options =>
    {
        var log = new ListLogger();
        (options.Logger, options.RegularizationSearch) = (log, RegularizationSearch.BestScore);
        Row[] rows = [.. Rows.Where(row => row.Label < 3).Take(200), Rows.First(row => row.Label == 3), .. Rows.Take(7).Select(row => row with { Label = uint.MaxValue })];
        var model = Fit(rows, options);
        Assert.All(model.Model.GetTrainingReports()!, report => Assert.Equal(7, report.SkippedRows));
        Assert.Contains("Skipped 7 rows whose label is missing.", log.Warnings);
        Assert.Contains(log.Warnings, warning => warning.StartsWith("1 of the 5 classes have no training rows", StringComparison.Ordinal));
        Assert.DoesNotContain(5u, Predictions(model));
        Assert.Contains("missing label", Assert.Throws<InvalidOperationException>(() => Fit(rows[^7..], options)).Message, StringComparison.Ordinal);
        Assert.Equal([1u], Predictions(Fit(Rows.Where(row => row.Label == 0), options)).Distinct());
    });

    [Fact]
    public void BudgetsAndBalancingAreForEachClass()
    {
        Assert.All([new SrsgOptions { MaximumNonZeroWeights = 2 }, (NesterovTrainerOptions)new PsgOptions { MaximumNonZeroWeights = 2 }], options =>
            Assert.All(Parts(Fit(Rows, options).Model).Weights.Take(4), (weights, k) => Assert.True(weights.GetItemOrDefault(k) > 0 && weights.DenseValues().Count(weight => weight != 0) <= 2)));

        double[] shares = [.. Enumerable.Range(0, 5).Select(key => Rows.Count(row => row.Label == key) / (double)Rows.Length)];
        TrainingReport weighted = Fit(Rows.Select(row => row with { Weight = (float)(0.25 / shares[row.Label]) }), new PsgOptions { ExampleWeightColumnName = "Weight" }).Model.GetTrainingReports()![3];
        Check.SameOptimum(weighted, Fit(Rows, new PsgOptions { BalanceClasses = true }).Model.GetTrainingReports()![3]);
        Assert.Equal("PositiveInstanceWeight", Assert.Throws<ArgumentOutOfRangeException>(() => Fit(Rows, new PsgOptions { PositiveInstanceWeight = 2 })).ParamName);
    }

    [RealDataTheory]
    [InlineData("dna", 0.02)]
    [InlineData("satimage", 0.02)]
    [InlineData("trec6", 0)]
    public void DefaultsAreAboutAsAccurateAsMaximumEntropy(string set, double allowance)
    {
        ClassSplit split = ClassData.Splits(set).First();
        MulticlassClassificationCatalog.MulticlassClassificationTrainers catalog = _ml.MulticlassClassification.Trainers;
        double stock = split.Accuracy(catalog.LbfgsMaximumEntropy().Fit(split.Train));
        Assert.All([catalog.NesterovSrsg(), catalog.NesterovPsg()], trainer => Assert.InRange(split.Accuracy(trainer.Fit(split.Train)), stock - allowance, 1));
    }

    private static (VBuffer<float>[] Weights, float[] Biases) Parts(LinearMulticlassModelParameters model)
    {
        VBuffer<float>[] weights = [];
        model.GetWeights(ref weights, out _);
        return (weights, [.. model.GetBiases()]);
    }

    private IEnumerable<uint> Predictions(ITransformer model) => model.Transform(_ml.Data.LoadFromEnumerable(Rows)).GetColumn<uint>("PredictedLabel");

    private MulticlassPredictionTransformer<LinearMulticlassModelParameters> Fit(IEnumerable<Row> rows, NesterovTrainerOptions options) =>
        (options is SrsgOptions srsg ? _ml.MulticlassClassification.Trainers.NesterovSrsg(srsg) : _ml.MulticlassClassification.Trainers.NesterovPsg((PsgOptions)options))
            .Fit(_ml.Data.LoadFromEnumerable(rows));

    private sealed record Row([property: KeyType(5)] uint Label, [property: VectorType(Width)] float[] Features, float Weight);
}
