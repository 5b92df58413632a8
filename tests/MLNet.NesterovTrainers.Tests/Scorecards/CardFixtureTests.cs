using MLNet.NesterovTrainers.Tests.Pairs;

namespace MLNet.NesterovTrainers.Tests.Scorecards;

/// <summary>Files that were saved by the version in their names. Users have such files: never replace one.</summary>
public class CardFixtureTests
{
    // What the pipeline that the plain card was read from gave for its first two rows.
    private static readonly float[] PlainProbabilities =
        [0.305381f, 0.08238016f, 0.46227095f, 0.14996795f, 0.35662407f, 0.26213494f, 0.13086545f, 0.2503755f];

    private static readonly IDataView PlainRows = new RandomTable(seed: 3, rows: 300, awkwardNames: false).View;

    private readonly MLContext _ml = new(1);

    [Fact]
    public void JsonWithPairsAThresholdAndAnAverageRow()
    {
        Scorecard card = Scorecard.FromJson(File.ReadAllText(PathOf("customers-0.5.0.json")));
        IDataView rows = Draw.View(Customer.Many(1, 500, Customer.Everything));
        ScorecardResult[] results = [.. card.Score(rows)];
        float[] scores = _ml.Model.Load(PathOf("customers-0.4.0.zip"), out _).Scores(rows);

        Assert.All(results, (result, row) => Assert.Equal(scores[row], result.Score, 1e-5));
        Assert.All(results, result => Assert.Equal(result.Probability > 0.25, result.IsPositive));
        Assert.Equal(228.0013918, results.Sum(result => result.Probability!.Value), 1e-6);
        Assert.Equal(results[0].Score - scores.Average(), results[0].Reasons.Sum(each => each.Contribution), 1e-5);
    }

    [Fact]
    public void JsonWithManyClassesAndEveryTypeOfInput()
    {
        Scorecard card = Scorecard.FromJson(File.ReadAllText(PathOf("plain-0.5.0.json")));
        IsPlain(card.Score(PlainRows).SelectMany(result => result.Probabilities).Select(each => (float)each));
    }

    [Fact]
    public void ACompactPipelineWithRawNumbers()
    {
        ITransformer model = _ml.Model.Load(PathOf("plain-compact-0.5.0.zip"), out DataViewSchema schema);
        IsPlain(model.Transform(PlainRows).GetColumn<float[]>("Score").SelectMany(row => row));
        CardChecks.Agrees(model.GetScorecard(schema), model, PlainRows);
        Assert.Contains(model.GetNonZeroWeights(schema), weight => weight.Name == "OtherText = (other)");
    }

    private static string PathOf(string file) => Path.Combine(AppContext.BaseDirectory, "Fixtures", file);

    private static void IsPlain(IEnumerable<float> probabilities) => Assert.Equal(
        PlainProbabilities, probabilities.Take(PlainProbabilities.Length), (left, right) => Math.Abs(left - right) < 1e-5);
}
