namespace MLNet.NesterovTrainers.Tests.Training;

/// <summary>Computes F from the words of docs/reference.md alone, and holds the trainers' reports to it.</summary>
public class ReferenceObjectiveTests
{
    private const int Width = 9;

    [Fact]
    public void TheReportedObjectiveIsTheOneOfTheReference() => Assert.All(Enumerable.Range(1, 150), seed =>
    {
        var random = new Random(seed);
        float scale = random.GetItems([1e-3f, 0.3f, 1, 1, 2.5f], 1)[0];
        Dataset data = Scaled(RandomTable(random), scale);
        SrsgOptions options = RandomOptions(random);
        LinearBinaryModelParameters model = Trainers.Fit(data.View(), options);
        Check.Close(Objective(data, options, model), model.Report().Objective, 1e-6);
    });

    // The ridge is too slight to show in F, unless it is all that keeps a weight finite.
    [Theory]
    [InlineData(true, 2)]
    [InlineData(true, 5)]
    [InlineData(false, 2)]
    public void TheRidgeOfAZeroFactorIsTheOneOfTheReference(bool bias, int oneRowIn)
    {
        float Value(int row) => row % oneRowIn == 0 ? 7 : oneRowIn == 2 ? -1 : 0;
        Dataset data = Dataset.Dense([.. Enumerable.Range(0, 100).Select(i => (Value(i) > 0, new[] { Value(i) }))]);
        var options = new SrsgOptions { L1Regularization = 0.1f, FitBias = bias, Loss = NesterovLoss.SquaredHinge };
        options.FeatureRules = [new FeatureRule("0") { PenaltyFactor = 0 }];
        LinearBinaryModelParameters model = Trainers.Fit(data.View(), options);
        Assert.InRange(model.Report().Objective, 1e-8, 1e-4);
        Check.Close(Objective(data, options, model), model.Report().Objective, 1e-4);
    }

    [Fact]
    public void WholeWeightsEqualCopies() => Assert.All(Enumerable.Range(1, 30), seed =>
    {
        var random = new Random(seed);
        Dataset data = RandomTable(random);
        AssertSameOptimum(data, data.WeightsAsCopies(), RandomOptions(random));
    });

    [Fact]
    public void TheScaleOfTheWeightsActsOnlyThroughTheCountOfRows() => Assert.All(Enumerable.Range(1, 30), seed =>
    {
        var random = new Random(seed);
        Dataset data = RandomTable(random);
        SrsgOptions options = RandomOptions(random);

        // Weights that average at most 1 leave n at the number of rows. Without standardising, F has no n.
        AssertSameOptimum(Scaled(data, 1e-4f), Scaled(data, options.StandardizeFeatures ? 0.2f : 1000), options);
    });

    private static void AssertSameOptimum(Dataset first, Dataset second, SrsgOptions options)
    {
        options.Loss = NesterovLoss.SquaredHinge;
        options.ConvergenceTolerance = 1e-5;
        double expected = Trainers.Fit(first.View(), options).Report().Objective;
        Check.Close(expected, Trainers.Fit(second.View(), options).Report().Objective, 1e-4);
    }

    private static Dataset Scaled(Dataset data, float scale) =>
        data.Map((row, _) => row with { Weight = scale * row.Weight });

    /// <summary>Rows drawn from a few patterns, with weights from 0 to 4 and features from constant to rare.</summary>
    private static Dataset RandomTable(Random random)
    {
        float Value(int feature) => random.NextDouble() < Math.Pow(0.6, feature - 1) ? 1 + random.Next(feature) : 0;
        float[] Pattern(int number) => [3, .. Enumerable.Range(1, Width - 1).Select(Value)];

        float[][] patterns = [.. Enumerable.Range(0, random.Next(3, 60)).Select(Pattern)];
        return new Dataset(
            from x in random.GetItems(patterns, random.Next(20, 300))
            let label = x[2] + x[4..].Sum() + Outliers.Normal(random) > 2
            select new LabelledRow(label, Dataset.Sparse(x), random.Next(5)));
    }

    private static SrsgOptions RandomOptions(Random random) => new()
    {
        L1Regularization = 0.01f,
        L2Regularization = random.Next(2) * 0.05f,
        Loss = random.Next(2) == 0 ? NesterovLoss.Hinge : NesterovLoss.SquaredHinge,
        StandardizeFeatures = random.Next(4) > 0,
        FitBias = random.Next(4) > 0,
        BalanceClasses = random.Next(3) == 0,
        PositiveInstanceWeight = random.Next(1, 3),
        ExampleWeightColumnName = "Weight",
        FeatureRules = [new FeatureRule($"{random.Next(Width)}") { PenaltyFactor = random.Next(4) / 2f }],
    };

    private static double Objective(Dataset data, SrsgOptions options, LinearBinaryModelParameters model)
    {
        LabelledRow[] rows = [.. data.Rows.Where(row => row.Weight > 0)];
        double[] exampleShares = Shares(rows, _ => 1);
        double TotalOf(bool label) => rows.Where(row => row.Label == label).Sum(row => (double)row.Weight);
        double ClassWeight(bool label) =>
            (label ? options.PositiveInstanceWeight : 1) / (options.BalanceClasses ? TotalOf(label) : 1);

        double[] p = Shares(rows, ClassWeight);
        double n = Math.Max(rows.Length, TotalOf(true) + TotalOf(false));
        float[] weights = [.. model.Weights];
        double objective = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            double score = Dataset.Score(rows[i].Features, weights, model.Bias);
            double hinge = Math.Max(0, 1 - (rows[i].Label ? score : -score));
            objective += p[i] * (options.Loss == NesterovLoss.Hinge ? hinge : hinge * hinge);
        }

        for (int j = 0; j < weights.Length; j++)
        {
            double[] x = Array.ConvertAll(rows, row => (double)row.Features.GetItemOrDefault(j));
            double size = Math.Abs(weights[j]) * (options.StandardizeFeatures ? Unit(x, exampleShares, n) : 1);
            double factor = options.FeatureRules!.LastOrDefault(rule => rule.Feature == $"{j}")?.PenaltyFactor ?? 1;
            double l2 = options.L2Regularization;
            objective += factor * ((options.L1Regularization!.Value * size) + (l2 / 2 * size * size));
            objective += factor == 0 ? 1e-6 / 2 * RidgeSquare(x, p, options.FitBias) * weights[j] * weights[j] : 0;
        }

        return objective;
    }

    private static double[] Shares(LabelledRow[] rows, Func<bool, double> classWeight)
    {
        double[] ofClass = [classWeight(false), classWeight(true)];
        double[] weights = Array.ConvertAll(rows, row => row.Weight * ofClass[row.Label ? 1 : 0]);
        double total = weights.Sum();
        return Array.ConvertAll(weights, weight => weight / total);
    }

    private static double Unit(double[] x, double[] shares, double n)
    {
        double d = Mean(x, shares, value => value != 0 ? 1 : 0);
        double q = Math.Min(0.5, 20 / n);
        double floor = d > 0 && d < q ? Mean(x, shares, value => value * value) / d * q * (1 - q) : 0;
        return Math.Sqrt(Math.Max(Variance(x, shares), floor));
    }

    private static double RidgeSquare(double[] x, double[] p, bool hasBias)
    {
        double meanSquare = Mean(x, p, value => value * value);
        if (!hasBias || Mean(x, p, value => value != 0 ? 1 : 0) <= 0.5)
        {
            return meanSquare;
        }

        return x.Distinct().Count() > 1 ? Variance(x, p) : Math.Max(1, meanSquare);
    }

    private static double Variance(double[] x, double[] shares)
    {
        double mean = Mean(x, shares, value => value);
        return Mean(x, shares, value => (value - mean) * (value - mean));
    }

    private static double Mean(double[] x, double[] shares, Func<double, double> of) =>
        x.Zip(shares, (value, share) => share * of(value)).Sum();
}
