using MLNet.NesterovTrainers.Tests.Scorecards;

namespace MLNet.NesterovTrainers.Tests.Words;

/// <summary>Models of a text and a number, saved by the version in their names. Never replace one.</summary>
public class WordFixtureTests
{
    private static readonly IDataView Probes = Columns.View(
        ("Text", new[] { "", "REFUNDS, refund!", "Not good", "请退款", "\U0001F620 thanks", "good" }),
        ("Amount", new[] { 95f, 1, 2, 3, 4, float.NaN }));

    // What the pipeline gave before it was saved.
    private static readonly float[] Scores = [1.8122048f, 2.6623938f, 1.7488763f, 1.968318f, 1.2393415f, -1.4780831f];

    [Theory]
    [InlineData("messages-0.5.0.zip")]
    [InlineData("messages-compact-0.5.0.zip")]
    public void APipelineKeepsItsScoresAndItsCard(string file)
    {
        ITransformer model = new MLContext(1).Model.Load(PathOf(file), out DataViewSchema schema);

        Assert.Equal(Scores, model.Scores(Probes), (left, right) => Math.Abs(left - right) < 1e-4);
        CardChecks.Agrees(model.GetScorecard(schema), model, Probes);
        Assert.Contains(model.GetNonZeroWeights(schema), weight => weight.Name == "Text: not good");
    }

    [Fact]
    public void ACardKeepsItsScoresAndItsWords()
    {
        Scorecard card = Scorecard.FromJson(File.ReadAllText(PathOf("messages-0.5.0.json")));
        ScorecardResult[] results = [.. card.Score(Probes)];

        Assert.All(results, (result, row) => Assert.Equal(Scores[row], result.Score, 1e-4));
        Assert.Contains(results[1].GetWordReasons("Text"), word => word is { Name: "refunds", Contribution: > 0 });
        Assert.Contains(results[0].GetWordReasons("Text"), word => word.Name == "(average text)");
    }

    private static string PathOf(string file) => Path.Combine(AppContext.BaseDirectory, "Fixtures", file);
}
