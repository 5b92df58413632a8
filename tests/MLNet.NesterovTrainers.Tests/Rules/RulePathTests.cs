namespace MLNet.NesterovTrainers.Tests.Rules;

/// <summary>Rules hold on every way to a model.</summary>
public class RulePathTests
{
    // In raw units. The truth wants feature 0 positive and 1 negative; 11 is noise, and 12 is a copy of 2.
    private static readonly Dataset Data = Generated.Dense(800, 12, noise: 1).MapFeatures((x, _) => [(30 * x[0]) + 100, .. x[1..], x[2]]);

    private static readonly FeatureRule[] Rules =
    [
        new("0") { Maximum = 0.003f },
        new("1") { Minimum = 0 },
        new("2") { Maximum = 0.11f },
        new("12") { Maximum = 0.11f },
        new("3") { PenaltyFactor = float.PositiveInfinity },
        new("11") { PenaltyFactor = 0 },
    ];

    [Theory]
    [InlineData(null, false, RegularizationSearch.None, null)]
    [InlineData(NesterovLoss.Hinge, true, RegularizationSearch.None, null)]
    [InlineData(NesterovLoss.SquaredHinge, true, RegularizationSearch.BestScore, null)]
    [InlineData(NesterovLoss.Hinge, false, RegularizationSearch.None, 4)]
    [InlineData(NesterovLoss.SquaredHinge, true, RegularizationSearch.OneStandardError, 4)]
    [InlineData(NesterovLoss.SquaredHinge, false, RegularizationSearch.None, 1)]
    public void EveryFitKeepsThem(NesterovLoss? loss, bool standardise, RegularizationSearch search, int? budget)
    {
        LinearBinaryModelParameters unruly = Trainers.Fit(Data.View(), new PsgOptions());
        NesterovTrainerOptions[] both = [new SrsgOptions { MaximumNonZeroWeights = budget }, new PsgOptions { MaximumNonZeroWeights = budget }];
        Assert.All(both, options =>
        {
            options.FeatureRules = Rules;
            options.Loss = loss;
            options.StandardizeFeatures = standardise;
            options.RegularizationSearch = search;
            LinearBinaryModelParameters[] models = [Trainers.Fit(Data.View(), options), Trainers.Fit(Data.View(), options, unruly), Trainers.FitWithProbabilities(Data.View(), options).SubModel];
            Assert.All(models, model =>
            {
                Keeps(model.Weights);
                Assert.Equal(StopReason.Converged, model.Report().StopReason);
                Assert.InRange(model.Report().NonZeroWeights, options is PsgOptions ? budget ?? 1 : 1, budget ?? 13);
            });

            VBuffer<float>[] classes = [];
            Trainers.Multiclass(options).Fit(Data.Keyed()).Model.GetWeights(ref classes, out _);
            Assert.All(classes, weights => Keeps([.. weights.DenseValues()]));
        });
    }

    [Fact]
    public void APathStartsWithTheFeaturesThatAreAlwaysIn()
    {
        var path = new MLContext(1).BinaryClassification.Trainers.NesterovSrsg(new SrsgOptions { FeatureRules = Rules, Loss = NesterovLoss.SquaredHinge }).FitPath(Data.View());
        Assert.All(path, point => Keeps(point.Model.Weights));
        Assert.Equal(1, path[0].Report.NonZeroWeights);

        // Identical columns are merged only as far as their limits allow.
        Assert.Equal([0.003f, 0.11f, 0.11f], [path[^1].Model.Weights[0], path[^1].Model.Weights[2], path[^1].Model.Weights[12]]);
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(400, false)]
    [InlineData(400, true)]
    public void AnUpdateBringsAModelWithinThem(int rows, bool standardise) => Assert.All(Trainers.Both(options => options.StandardizeFeatures = standardise), options =>
    {
        LinearBinaryModelParameters unruly = Trainers.Fit(Data.View(), new PsgOptions());
        options.FeatureRules = Rules;
        LinearBinaryModelParameters updated = Trainers.Update(Data.Batches(rows)[0].View(), options, unruly, 800);
        Keeps(updated.Weights);
        Assert.Equal(StopReason.Converged, updated.Report().StopReason);
        Assert.InRange(Data.Accuracy(updated), rows > 1 ? Data.Accuracy(Trainers.Fit(Data.View(), options)) - 0.03 : 0.5, 1);
        Keeps(Trainers.Update(new RowsView(13, 0, _ => default), options, unruly, 800).Weights);
    });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TheStochasticMethodProjects(bool standardise) => Assert.All(Trainers.Both(options => options.StandardizeFeatures = standardise), options =>
    {
        options.Method = NesterovMethod.Stochastic;
        options.FeatureRules = Rules;
        Keeps(Trainers.Fit(Data.View(), options).Weights);
    });

    [Theory]
    [InlineData(NesterovMethod.Certified)]
    [InlineData(NesterovMethod.Stochastic)]
    public void NonNegativityHoldsOnWideDataWhateverTheRules(NesterovMethod method) => Assert.All(Trainers.Both(options => options.Method = method), options =>
    {
        Dataset wide = Generated.Sparse(300, 1 << 18, 10);
        options.MaximumNumberOfIterations = method == NesterovMethod.Stochastic ? 3 : null;
        LinearBinaryModelParameters free = Trainers.Fit(wide.View(), options);
        options.EnforceNonNegativity = true;
        options.FeatureRules = options is PsgOptions ? [new($"{free.Weights.ToList().IndexOf(free.Weights.Min())}") { PenaltyFactor = 0.5f }] : null;
        Assert.InRange(free.Weights.Min(), float.MinValue, -0.01f);
        Assert.All([Trainers.Fit(wide.View(), options), Trainers.Update(wide.Batches(20)[0].View(), options, free, 300)], model =>
        {
            Assert.Equal(0, model.Weights.Min());
            Assert.InRange(model.Weights.Max(), 0.01f, float.MaxValue);
        });
    });

    private static void Keeps(IReadOnlyList<float> weights)
    {
        Assert.All(Rules, rule => Assert.InRange(weights[int.Parse(rule.Feature, System.Globalization.CultureInfo.InvariantCulture)], rule.Minimum, rule.Maximum));
        Assert.Equal(0, weights[3]);
        Assert.NotEqual(0, weights[11]);
    }
}
