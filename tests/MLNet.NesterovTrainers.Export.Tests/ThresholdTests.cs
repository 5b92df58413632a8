using System.Globalization;
using Microsoft.ML.Trainers;

namespace MLNet.NesterovTrainers.Export.Tests;

/// <summary>A threshold may be any double, and every format compares with exactly that one.</summary>
public class ThresholdTests
{
    /// <summary>The first row scores the bias alone, which no format rounds. The others score ±infinity.</summary>
    private static readonly float[][] Scored = [[0], [float.PositiveInfinity], [float.NegativeInfinity]];

    [Fact]
    public void CSharp() => Check((card, rows) => new CompiledModel(card).Predict(rows));

    [Fact]
    public void Onnx() => Check(OnnxRunner.Predict);

    [Theory]
    [InlineData(SqlDialect.Sqlite)]
    [InlineData(SqlDialect.SqlServer)]
    public void Sql(SqlDialect dialect) => Check((card, rows) => TestDatabase.Predict(dialect, card, rows));

    [PostgreSqlTheory]
    [InlineData(SqlDialect.PostgreSql)]
    public void PostgreSql(SqlDialect dialect) => Sql(dialect);

    [Fact]
    public void AThresholdOnTheProbabilityGoesThroughJsonIntoEveryFormat()
    {
        Example example = Examples.Get("two classes, probabilities");
        Scorecard card = Scorecard.FromJson(example.Card.WithProbabilityThreshold(0.17).ToJson());
        var rows = new Rows(card, example.View);
        string[] expected = [.. example.OfCard.Select(row => $"{row.Probability > 0.17}")];
        Prediction[][] formats =
        [
            new CompiledModel(card).Predict(rows), OnnxRunner.Predict(card, rows),
            TestDatabase.Predict(SqlDialect.Sqlite, card, rows), TestDatabase.Predict(SqlDialect.SqlServer, card, rows),
        ];

        Assert.NotEqual(expected, example.OfCard.Select(row => $"{row.IsPositive}"));
        Assert.All(formats, format => Assert.Equal(expected, format.Select(row => row.Label)));
    }

    private static void Check(Func<Scorecard, Rows, Prediction[]> predict)
    {
        var table = new TableOfValues(
            Small.Column<float[]>("Features", [[0], [1], [2], [3]]), Small.Column("Label", [false, false, true, true]));
        var trainers = new MLContext(1).BinaryClassification.Trainers;
        Check(trainers.LbfgsLogisticRegression(l1Regularization: 0).Fit(table).GetScorecard(table.Schema), predict);

        // The doubles next to a bias of zero are subnormal.
        var withoutBias = new LinearSvmTrainer.Options { NoBias = true };
        Check(trainers.LinearSvm(withoutBias).Fit(table).GetScorecard(table.Schema), predict);
    }

    private static void Check(Scorecard card, Func<Scorecard, Rows, Prediction[]> predict)
    {
        var view = new TableOfValues(Small.Column("Features", Scored));
        double bias = card.Biases[0];
        double[] thresholds =
        [
            bias, Math.BitDecrement(bias), Math.BitIncrement(bias), 1e300, -1e-300, 1e16, double.MaxValue,
            double.MinValue, double.PositiveInfinity, double.NegativeInfinity,
        ];
        foreach (double threshold in thresholds)
        {
            // A pipeline holds its threshold as a Single, so it cannot give the card these.
            typeof(Scorecard).GetProperty(nameof(Scorecard.Threshold))!.SetValue(card, threshold);
            string name = threshold.ToString(CultureInfo.InvariantCulture);
            Assert.Equal(
                card.Score(view).Select(row => $"{name}: {row.IsPositive}"),
                predict(card, new Rows(card, view)).Select(row => $"{name}: {row.Label}"));
        }
    }
}
