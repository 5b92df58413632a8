using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.Tool.Tests;

/// <summary>The figures agree with ML.NET's evaluators, with their definitions, and with cases done by hand.</summary>
public sealed class JudgementTests
{
    [Fact]
    public void TwoClassesAgreeWithMLNet()
    {
        Judgement judgement = Drawn(classes: 2, rows: 400);
        var ml = new MLContext(1);
        IEnumerable<BinaryRow> rows = judgement.Probabilities!
            .Select((each, row) => new BinaryRow(judgement.Actual[row] == 0, (float)each[0]));
        CalibratedBinaryClassificationMetrics expected =
            ml.BinaryClassification.Evaluate(ml.Data.LoadFromEnumerable(rows));

        Assert.Equal(expected.Accuracy, judgement.Accuracy, 1e-9);
        Assert.Equal(expected.AreaUnderRocCurve, judgement.Auc, 1e-9);
        Assert.Equal(expected.PositiveRecall, judgement.Confusion().OutcomeOf(0).Recall, 1e-9);
        Assert.Equal(expected.PositivePrecision, judgement.Thresholds()!.At(0.5).Precision, 1e-9);

        // ML.NET's binary evaluator counts in bits.
        Assert.Equal(expected.LogLoss * Math.Log(2), judgement.LogLoss, 1e-6);
        Assert.Equal(expected.Entropy * Math.Log(2), judgement.BaselineLogLoss, 1e-6);
    }

    [Fact]
    public void ManyClassesAreCountedByHand()
    {
        double[][] probabilities = [[0.5, 0.25, 0.25], [0.25, 0.5, 0.25], [0, 1, 0], [0.25, 0.5, 0.25]];
        var judgement = new Judgement(["a", "b", "c"], [0, 0, 1, 2], [0, 1, 1, 1], probabilities, [1, 2, 4, 3]);

        Assert.Equal((0.5, 1, 0.4), (judgement.Accuracy, judgement.CommonestClass, judgement.BaselineAccuracy));
        Assert.Equal(1.1 * Math.Log(2), judgement.LogLoss, 1e-12);
        Assert.Equal([new(2, 1, 3), new(0, 1, 2)], judgement.Confusion().Mistakes);
        Assert.Equal(new Outcome(Caught: 4, Missed: 0, FalseAlarms: 5, Passed: 1), judgement.Confusion().OutcomeOf(1));
        Assert.Equal([new(6, 0.5, 1 / 6.0), new(4, 1, 1)], judgement.Calibration());
        Assert.Equal(double.NaN, judgement.Auc);
        Assert.Equal(100 / 30.0, judgement.EffectiveRows);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(5)]
    public void AWeightIsARepeatedRow(int classes)
    {
        Judgement plain = Drawn(classes, rows: 200);
        int[] copies = [.. Enumerable.Range(0, plain.Rows).SelectMany(row => Enumerable.Repeat(row, row % 4))];
        T[] Repeat<T>(T[] values) => Array.ConvertAll(copies, row => values[row]);
        Judgement weighted = plain with { Weights = [.. Enumerable.Range(0, plain.Rows).Select(row => row % 4.0)] };
        var repeated = new Judgement(
            plain.Classes, Repeat(plain.Actual), Repeat(plain.Predicted), Repeat(plain.Probabilities!), null);

        Assert.Equal(repeated.Accuracy, weighted.Accuracy);
        Assert.Equal(repeated.BaselineAccuracy, weighted.BaselineAccuracy);
        Assert.Equal(repeated.Auc, weighted.Auc);
        Assert.Equal(repeated.LogLoss, weighted.LogLoss, 1e-12);
        Assert.Equal(repeated.Confusion().Mistakes, weighted.Confusion().Mistakes);
        Assert.Equal(repeated.Calibration(), weighted.Calibration());
        Assert.Equal(repeated.Thresholds()?.BestThreshold(3), weighted.Thresholds()?.BestThreshold(3));
    }

    [Fact]
    public void ATieCountsHalfAndIsNeverSplit()
    {
        Judgement judgement = Binary([0.3, 0.3, 0.3, 0.3, 0.9], [0, 1, 1, 1, 0]);

        Assert.Equal(0.75, judgement.Auc);
        Assert.Equal([new(4, 0.3, 0.25), new(1, 0.9, 1)], judgement.Calibration());
        Assert.Equal(new Outcome(Caught: 1, Missed: 1, FalseAlarms: 0, Passed: 3), judgement.Thresholds()!.At(0.3));
        Assert.Equal(new Outcome(Caught: 2, Missed: 0, FalseAlarms: 3, Passed: 0), judgement.Thresholds()!.At(0.29));
    }

    [Theory]
    [InlineData(0.01)]
    [InlineData(1)]
    [InlineData(4.5)]
    [InlineData(1000)]
    public void NoThresholdCostsLessThanTheBest(double costOfMiss)
    {
        Judgement judgement = Drawn(classes: 2, rows: 300);
        double CostOf(double threshold)
        {
            int[] flagged = [.. judgement.Probabilities!.Select(each => each[0] > threshold ? 0 : 1)];
            int missed = judgement.Actual.Where((actual, row) => actual == 0 && flagged[row] == 1).Count();
            int falseAlarms = judgement.Actual.Where((actual, row) => actual == 1 && flagged[row] == 0).Count();
            return (costOfMiss * missed) + falseAlarms;
        }

        double least = judgement.Probabilities!.Select(each => each[0]).Append(0).Min(CostOf);
        Assert.Equal(least, CostOf(judgement.Thresholds()!.BestThreshold(costOfMiss)));
    }

    [Fact]
    public void TheBestThresholdPartsNeighbouringProbabilities()
    {
        double lower = Math.BitIncrement(0.5);
        ThresholdCurve curve = Binary([lower, Math.BitIncrement(lower)], [1, 0]).Thresholds()!;
        Assert.Equal(0, curve.At(curve.BestThreshold(1)).Cost(1));
    }

    [Theory]
    [InlineData(0, 0.0)]
    [InlineData(1, 1.0)]
    public void OneRowHasNoAuc(int actual, double bestThreshold)
    {
        Judgement judgement = Binary([0.8], [actual]);

        Assert.Equal((1.0 - actual, 1, double.NaN), (judgement.Accuracy, judgement.BaselineAccuracy, judgement.Auc));
        Assert.Equal(bestThreshold, judgement.Thresholds()!.BestThreshold(2));
        Assert.Equal([new(1, 0.8, 1 - actual)], judgement.Calibration());
    }

    [Fact]
    public void ACertainMistakeHasAFiniteLogLoss() => Assert.Equal(34.54, Binary([0], [0]).LogLoss, 0.01);

    [Fact]
    public void WhatCannotBeKnownIsNaN()
    {
        Judgement bare = Binary([0.8, 0.1], [0, 1]) with { Probabilities = null };
        Judgement empty = Binary([], []);

        Assert.Equal((1, double.NaN, double.NaN), (bare.Accuracy, bare.Auc, bare.LogLoss));
        Assert.Empty(bare.Calibration());
        Assert.Equal((double.NaN, double.NaN, double.NaN), (empty.Accuracy, empty.BaselineAccuracy, empty.Auc));
        Assert.Throws<InvalidOperationException>(() => Binary([double.NaN, 0.1], [0, 1]).Auc);
    }

    private static Judgement Binary(double[] positive, int[] actual) => new(
        ["yes", "no"],
        actual,
        Array.ConvertAll(positive, each => each > 0.5 ? 0 : 1),
        Array.ConvertAll(positive, each => new[] { each, 1 - each }),
        Weights: null);

    /// <summary>Rows whose probabilities say something of their class, and often tie.</summary>
    private static Judgement Drawn(int classes, int rows)
    {
        var random = new Random(1);
        double[] ProbabilitiesOf(int actual)
        {
            // The half keeps two classes from being equally likely.
            double[] odds = [.. Enumerable.Range(0, classes).Select(k => random.Next(1, 7) + (k == actual ? 2.5 : 0))];
            return Array.ConvertAll(odds, each => each / odds.Sum());
        }

        int[] actual = [.. Enumerable.Range(0, rows).Select(_ => Math.Min(random.Next(classes + 1), classes - 1))];
        double[][] probabilities = Array.ConvertAll(actual, ProbabilitiesOf);
        int[] predicted = Array.ConvertAll(probabilities, each => Array.IndexOf(each, each.Max()));
        string[] names = [.. Enumerable.Range(0, classes).Select(k => $"class {k}")];
        return new Judgement(names, actual, predicted, probabilities, Weights: null);
    }

    private sealed record BinaryRow(bool Label, float Probability)
    {
        public float Score => Probability - 0.5f;

        public bool PredictedLabel => Score > 0;
    }
}
