namespace MLNet.NesterovTrainers.Tests.Scorecards;

/// <summary>Cards at the ends of what their members and their files allow.</summary>
public class CardEdgeTests
{
    private readonly MLContext _ml = new(1);

    [Theory]
    [InlineData("Hour")]
    [InlineData("Weekday")]
    public void APeriodThatEndsBeforeItStartsIsRefused(string kind)
    {
        Scorecard Read(int low, int high) => CardOf("DateTime", $"\"{kind}\", \"low\": {low}, \"high\": {high}");

        Assert.Equal(5, Read(low: 5, high: 5).Terms[0].Factors[0].High);
        FormatException error = Assert.Throws<FormatException>(() => Read(low: 5, high: 1));
        Assert.Contains("high must be", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void AProbabilityThatUnderflowsIsAboveAThresholdOfZero()
    {
        Scorecard card = CardOf("Single", "\"Line\", \"low\": 0").WithProbabilityThreshold(0);
        ScorecardResult result = card.Score(new Dictionary<string, object?> { ["X"] = -5000f });

        Assert.Equal(0, result.Probability);
        Assert.True(result.IsPositive);
    }

    [Fact]
    public void SecondsAreRefusedForATimeSpanThatWasAlwaysNegative()
    {
        Scorecard card = CardOf("TimeSpan", "\"Ramp\", \"low\": -9e10, \"high\": -3e10");
        double ScoreOf(object value) => card.Score(new Dictionary<string, object?> { ["X"] = value }).Score;

        Assert.Equal(0.5, ScoreOf(TimeSpan.FromSeconds(-6000).Ticks));
        Assert.Throws<ArgumentException>(() => ScoreOf(-6000));
    }

    [Theory]
    [InlineData(3e7f)]
    [InlineData(1.6e9f)]
    public void ACompactPipelineShiftsANumberThatIsFarFromZero(float start)
    {
        IDataView rows = Columns.View(
            ("X", Columns.Fill(100, k => start + (k * start / 1000))), ("Label", Columns.Fill(100, k => k > 40)));
        ITransformer model = _ml.Transforms.Concatenate("Features", "X")
            .Append(_ml.Transforms.NormalizeMeanVariance("Features", fixZero: false))
            .Append(_ml.BinaryClassification.Trainers.NesterovPsg())
            .Fit(rows);

        CardChecks.AgreesAlsoAfterLoading(model, rows);
    }

    /// <summary>A card whose score is one factor of one input, X.</summary>
    private static Scorecard CardOf(string type, string formula) => Scorecard.FromJson($$"""
        {
          "format": "MLNet.NesterovTrainers scorecard", "version": 1,
          "biases": [0], "threshold": 0, "hasTypicalRow": false,
          "probability": "Logistic", "probabilitySlope": 1, "probabilityOffset": 0,
          "inputs": [{ "name": "X", "type": "{{type}}", "typical": null }],
          "terms": [{ "name": "only", "weight": 1, "factors": [
            { "input": "X", "kind": {{formula}}, "whereMissing": 0, "whereTypical": 0 }] }]
        }
        """);
}
