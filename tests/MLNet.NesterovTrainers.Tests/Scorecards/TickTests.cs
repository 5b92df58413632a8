using System.Text.Json;

namespace MLNet.NesterovTrainers.Tests.Scorecards;

/// <summary>A number that is given for a date or a time span is its ticks, or is refused.</summary>
public class TickTests
{
    private static readonly DateTime Day = new(2021, 1, 3);

    [Theory]
    [InlineData(20_210_103)]
    [InlineData(20_210_103_120_000)]
    [InlineData(44_199)] // A spreadsheet's serial.
    [InlineData(1_609_632_000)]
    [InlineData(1_609_632_000_000)]
    [InlineData(1_609_632_000_000_000)]
    [InlineData(1_609_632_000_000_000_000)]
    [InlineData(132_541_056_000_000_000)] // A Windows file time.
    [InlineData(-1)]
    public void ADateInOtherUnitsIsRefused(long number) => IsRefused(k => Day.AddDays(k), number);

    [Fact]
    public void SecondsForATimeSpanAreRefused() => IsRefused(k => TimeSpan.FromMinutes(k), 3600);

    [Fact]
    public void TicksThatCanBeMeantAreTaken()
    {
        Assert.All(
            [Day, new DateTime(1850, 1, 1), DateTime.MaxValue, default],
            date => IsTaken(k => Day.AddDays(k), date, date.Ticks));
        IsTaken(k => new DateTime(1, 2, 1).AddDays(k), new DateTime(1, 3, 20), new DateTime(1, 3, 20).Ticks);
        IsTaken(k => TimeSpan.FromMinutes(k), TimeSpan.FromSeconds(2), 2 * TimeSpan.TicksPerSecond);
        IsTaken(k => TimeSpan.FromTicks(100 * k), TimeSpan.FromTicks(3600), 3600);
    }

    [Fact]
    public void UnixSecondsInJsonAreRefused() => Assert.Throws<ArgumentException>(
        () => ScoreOf(Fit(k => Day.AddDays(k)).Card, JsonSerializer.SerializeToElement(1_609_632_000)));

    private static void IsRefused<T>(Func<int, T> valueOf, long number)
    {
        (Scorecard card, FeatureCurve curve) = Fit(valueOf);
        Assert.Throws<ArgumentException>(() => curve.ContributionOf(number));
        Assert.Contains("'X'", Assert.Throws<ArgumentException>(() => ScoreOf(card, number)).Message, StringComparison.Ordinal);
    }

    private static void IsTaken<T>(Func<int, T> valueOf, T value, long ticks)
    {
        Scorecard card = Fit(valueOf).Card;
        Assert.Equal(ScoreOf(card, value), ScoreOf(card, ticks));
    }

    private static double ScoreOf(Scorecard card, object? value) =>
        card.Score(new Dictionary<string, object?> { ["X"] = value }).Score;

    private static (Scorecard Card, FeatureCurve Curve) Fit<T>(Func<int, T> valueOf)
    {
        var ml = new MLContext(1);
        IDataView rows = Columns.View(("X", Columns.Fill(100, valueOf)), ("Label", Columns.Fill(100, k => k > 50)));
        ITransformer model =
            ml.Transforms.FeaturizeTable("Features", "X").Append(ml.BinaryClassification.Trainers.NesterovSrsg()).Fit(rows);
        return (model.GetScorecard(rows.Schema), model.GetFeatureCurves(rows.Schema)[0]);
    }
}
