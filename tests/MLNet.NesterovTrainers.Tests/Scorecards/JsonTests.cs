using System.Globalization;
using System.Text.RegularExpressions;

namespace MLNet.NesterovTrainers.Tests.Scorecards;

/// <summary>A card as JSON. The tests of cards also send each of theirs through it.</summary>
public class JsonTests
{
    // Written by hand from the manual, so that the reader is not only held to the writer.
    private const string Small = """
        {
          "format": "MLNet.NesterovTrainers scorecard", "version": 1, "notes": { "by": ["anyone"] },
          "biases": [0.5], "threshold": 0, "hasTypicalRow": true,
          "probability": "Logistic", "probabilitySlope": 2, "probabilityOffset": -1,
          "inputs": [
            { "name": "Age", "type": "Single", "typical": 30 },
            { "name": "Job", "type": "String", "typical": "clerk" }
          ],
          "terms": [
            { "name": "older", "weight": -2, "factors": [
              { "input": "Age", "kind": "Ramp", "low": 20, "high": 60, "whereMissing": 0.25, "whereTypical": 0.25 }] },
            { "name": "student", "weight": 3, "factors": [
              { "input": "Job", "kind": "Text", "texts": ["student"], "whereMissing": 0, "whereTypical": 0 }] }
          ]
        }
        """;

    private readonly MLContext _ml = new(1);

    [Fact]
    public void AFileThatWasWrittenByHandScoresAsItSays()
    {
        var row = new Dictionary<string, object?> { ["Age"] = 50, ["Job"] = "student" };
        ScorecardResult result = Scorecard.FromJson($"\uFEFF{Small}").Score(row);
        Assert.Equal(0.5 - 1.5 + 3, result.Score);
        Assert.Equal(1 / (1 + Math.Exp(-3)), result.Probability!.Value, 1e-15);
        Assert.Equal([new("Job", 3), new("Age", -1)], result.Reasons);
    }

    [Fact]
    public void ItKeepsTheAverageOfReasonsAndAnInfiniteThresholdInEveryCulture()
    {
        var table = new RandomTable(seed: 2, rows: 200);
        Scorecard card =
            TableCardTests.DenseWithPairs(_ml, table, seed: 2).GetScorecard(table.View.Schema).RelativeTo(table.View);
        string json = card.ToJson();
        CultureInfo before = CultureInfo.CurrentCulture;
        try
        {
            CultureInfo.CurrentCulture = new CultureInfo("", useUserOverride: false)
            {
                NumberFormat = { NumberDecimalSeparator = ",", NegativeSign = "−", PositiveInfinitySymbol = "∞" },
            };
            Assert.Equal(json, card.ToJson());
            CardChecks.SurvivesJson(card, table.AwkwardRows(50).View);
            Assert.Equal(
                double.PositiveInfinity,
                Scorecard.FromJson(Scorecard.FromJson(Small).WithProbabilityThreshold(1).ToJson()).Threshold);
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void ItKeepsAnyTextAndShowsEveryScriptAsItIs()
    {
        string[] texts = [.. RandomTable.AwkwardTexts, "half \ud83d", "\udc00", "\0", "\uFEFF", @"\u0041", "a/b"];
        IDataView rows = Columns.View(("Text \ud83d", texts), ("Label", Columns.Fill(texts.Length, k => k % 3 == 0)));
        Scorecard card = _ml.Transforms.Categorical.OneHotEncoding("Features", "Text \ud83d")
            .Append(_ml.BinaryClassification.Trainers.NesterovPsg(new PsgOptions { Loss = NesterovLoss.SquaredHinge }))
            .Fit(rows)
            .GetScorecard(rows.Schema);

        CardChecks.SurvivesJson(card, rows);
        Assert.Equal(texts, Scorecard.FromJson(card.ToJson()).Terms.Select(term => term.Factors[0].Texts[0]));
        Assert.Contains("[\"日本語\"]", card.ToJson(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("\"version\": 1", "\"version\": 99, \"new\": 1", "later version 99")]
    [InlineData("scorecard\"", "other\"", "$.format must be")]
    [InlineData("[0.5]", "[0.5, 1]", "one bias")]
    [InlineData("[0.5]", "[1e999]", "$.biases[0] must be a finite number")]
    [InlineData("\"threshold\": 0", "\"threshold\": \"NaN\"", "threshold of NaN")]
    [InlineData("\"threshold\": 0", "\"threshold\": 0, \"threshold\": 1", "\"threshold\" twice")]
    [InlineData("\"Logistic\"", "\"Softmax\"", "does not fit its classes")]
    [InlineData("\"Logistic\"", "\"1\"", "$.probability must be one of")]
    [InlineData("\"name\": \"Job\"", "\"name\": \"Age\"", "$.inputs has a name twice")]
    [InlineData("\"name\": \"Job\"", "\"name\": \"Job\", \"column\": \"Age\"", "a slot of one, twice")]
    [InlineData("\"Single\"", "\"Decimal\"", "$.inputs[0].type is no type")]
    [InlineData("\"Single\"", "\"Single\", \"vectorSize\": 2, \"slot\": 2", "slot must be a whole number from 0 to 1")]
    [InlineData("\"Single\"", "\"Single\", \"keyCount\": 2", "only for unsigned integers")]
    [InlineData("\"typical\": 30", "\"typical\": 0.1", "no value that its input can have")]
    [InlineData("\"inputs\": [", "\"inputs\": [{ \"name\": \"X\", \"type\": \"Byte\", \"typical\": 1 },", "no term reads")]
    [InlineData("\"weight\": 3", "\"weight\": 0", "$.terms[1] has no weight but zero")]
    [InlineData("\"weight\": 3", "\"wieght\": 3", "$.terms[1] lacks \"weight\"")]
    [InlineData("\"input\": \"Job\"", "\"input\": \"Work\"", "$.terms[1].factors[0].input is not among the inputs")]
    [InlineData("\"input\": \"Age\"", "\"input\": \"Job\"", "kind Ramp, which its input cannot have")]
    [InlineData("\"high\": 60", "\"high\": 20", "must rise from low to high")]
    [InlineData("\"high\": 60", "\"high\": 60, \"opposite\": true", "\"opposite\", which does not belong")]
    [InlineData("[\"student\"]", "[\"a\", \"a\"]", "must have different values")]
    [InlineData("\"whereMissing\": 0,", "\"whereMissing\": 0.5,", "that its kind cannot have")]
    [InlineData("\"whereTypical\": 0 ", "\"whereTypical\": 2 ", "from 0 to 1")]
    public void AnInconsistentFileIsRefusedByName(string part, string replacement, string message) =>
        IsRefused(Small.Replace(part, replacement, StringComparison.Ordinal), message);

    [Fact]
    public void AFileThatIsCutShortOrTooDeepIsRefusedByName()
    {
        Assert.All(Enumerable.Range(0, Small.Length), length => IsRefused(Small[..length], "cut short"));
        string deep = new string('[', 100_000) + new string(']', 100_000);
        IsRefused(Small.Replace("[\"anyone\"]", deep, StringComparison.Ordinal), "too deep");
    }

    /// <summary>Whatever is taken must be a card that can be written again, and can score.</summary>
    [Theory]
    [InlineData("customers-0.5.0.json")]
    [InlineData("plain-0.5.0.json")]
    public void AMangledFileIsRefusedOrGivesASoundCard(string fixture)
    {
        string json = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Fixtures", fixture));
        string[] tokens = [.. Regex.Matches(json, @"""(\\.|[^""\\])*""|[\w.+-]+|\S").Select(match => match.Value)];
        string[] odd = ["null", "-1", "0", "1e308", "-0", "4294967296", "\"\"", "\"NaN\"", "\"\\ud800\"", "\ud800", "[]", "{}"];
        var random = new Random(1);
        int taken = 0;
        for (int round = 0; round < 3000; round++)
        {
            string[] mangled = [.. tokens];
            string[] source = round % 2 == 0 ? odd : tokens;
            mangled[random.Next(tokens.Length)] = round % 7 == 0 ? "" : source[random.Next(source.Length)];

            Scorecard? card = null;
            if (Record.Exception(() => card = Scorecard.FromJson(string.Join(' ', mangled))) is { } error)
            {
                Assert.IsType<FormatException>(error);
                continue;
            }

            taken++;
            Assert.Equal(card!.ToJson(), Scorecard.FromJson(card.ToJson()).ToJson());
            Assert.Equal(card.Inputs.Count, card.Score(card.Inputs.ToDictionary(each => each.Name, each => each.Typical)).Reasons.Count);
        }

        Assert.InRange(taken, 30, 1500);
    }

    private static void IsRefused(string json, string message) => Assert.Contains(
        message, Assert.Throws<FormatException>(() => Scorecard.FromJson(json)).Message, StringComparison.Ordinal);
}
