using System.Text.Json;

namespace MLNet.NesterovTrainers.Tests.Scorecards;

/// <summary>A row that System.Text.Json has read scores as the values that it was written from.</summary>
public class JsonRowTests
{
    private const int Rows = 400;

    private static readonly DateTime Day = new(2024, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    private static readonly Scorecard Card = Fit();

    [Theory]
    [InlineData(3.5, "north", true, 2)]
    [InlineData(17.0, "south", false, 9)]
    [InlineData(null, null, false, 0)]
    public void TheScoreIsTheSame(double? amount, string? region, bool member, int days)
    {
        Dictionary<string, object?> row = new()
        {
            ["Amount"] = amount,
            ["Region"] = region,
            ["Member"] = member,
            ["Opened"] = Day.AddDays(days),
        };

        Assert.Equal(row.Count, Card.Inputs.Count);
        Assert.Equal(Card.Score(row).Score, Score(JsonSerializer.Serialize(row)));
    }

    [Fact]
    public void AListIsRefusedByName()
    {
        string json = """{ "Amount": [1], "Region": "north", "Member": true, "Opened": "2024-01-01" }""";
        Assert.Contains("'Amount'", Assert.Throws<ArgumentException>(() => Score(json)).Message, StringComparison.Ordinal);
    }

    private static double Score(string json) =>
        Card.Score(JsonSerializer.Deserialize<Dictionary<string, object?>>(json)!).Score;

    private static Scorecard Fit()
    {
        IDataView rows = Columns.View(
            ("Amount", Columns.Fill(Rows, k => k % 19 * 1.0)),
            ("Region", Columns.Fill(Rows, k => k % 3 == 0 ? "north" : "south")),
            ("Member", Columns.Fill(Rows, k => k % 2 == 0)),
            ("Opened", Columns.Fill(Rows, k => Day.AddDays(k % 11))),
            ("Label", Columns.Fill(Rows, k => (k % 19) + (k % 11) + (k % 3 == 0 ? 6 : 0) + (k % 2 * 6) > 19)));
        var ml = new MLContext(1);
        return ml.Transforms.FeaturizeTable("Features", "Amount", "Region", "Member", "Opened")
            .Append(ml.BinaryClassification.Trainers.NesterovPsg())
            .Fit(rows)
            .GetScorecard(rows.Schema);
    }
}
