namespace MLNet.NesterovTrainers.Tests.Tables;

/// <summary>What a column says about the label survives FeaturizeTable.</summary>
public class SignalTests
{
    private const int Rows = 20_000;

    private readonly MLContext _ml = new(1);
    private readonly ListLogger _log = new();
    private readonly Random _random = new(1);

    [Theory]
    [InlineData(false, 500)]
    [InlineData(false, 1e9)]
    [InlineData(true, 1e9)]
    public void TheFewAmountsOfAMostlyZeroColumnAreToldApart(bool skewed, double highestPositive)
    {
        float Amount() => skewed ? MathF.Exp(9 * _random.NextSingle()) : 1 + (999 * _random.NextSingle());
        IDataView Table(out bool[] labels)
        {
            float[] amounts = Columns.Fill(Rows, _ => _random.Next(20) == 0 ? Amount() : 0);
            labels = Array.ConvertAll(amounts, amount => amount > 0 && amount <= highestPositive);
            return Columns.View(("X", amounts), ("Label", labels));
        }

        float[] scores = Fit(Table(out _)).Scores(Table(out bool[] truth));
        Assert.InRange(scores.Where((_, row) => truth[row]).Average(score => score > 0 ? 1 : 0), 0.9, 1);
        Assert.InRange(scores.Where((_, row) => !truth[row]).Average(score => score > 0 ? 1 : 0), 0, 0.005);
    }

    [Theory]
    [InlineData(999_999_999, 0.003)]
    [InlineData(999_999_999, 0.02)]
    [InlineData(-9, 0.003)]
    [InlineData(-9, 0.02)]
    [InlineData(-1, 0.1)]
    [InlineData(999, 0.6)]
    public void ACodeGetsATermAndLeavesTheCurveAlone(int code, double share)
    {
        // The code has the class of the other end.
        int[] values = Columns.Fill(Rows, _ => _random.NextDouble() < share ? code : _random.Next(100));
        IDataView view =
            Columns.View(("X", values), ("Label", Array.ConvertAll(values, x => x == code ? code < 0 : x >= 50)));
        ITransformer model = Fit(view);

        FeatureCurve curve = Assert.Single(model.GetFeatureCurves(view.Schema));
        Assert.Contains($"X = {code}", Columns.SlotNames(model.Transform(view)));
        Assert.All(curve.Points, point => Assert.InRange(point.Value, 0, 99));
        float[] scores = model.Scores(Columns.View(("X", new[] { code, 0, 99 })));
        Assert.Equal([code < 0, false, true], scores.Select(score => score > 0));
    }

    [Fact]
    public void SeveralCodesAreFoundInSortedRowsAndBeyondAnOutlier()
    {
        float Value(int k) => k % 500 < 3 ? -7 - (k % 500) : k % 700 == 9 ? 9999 : 50 * _random.NextSingle();
        float[] values = [.. Columns.Fill(300_000, Value).Append(1e6f).Order()];
        Assert.Equal(["X = -9", "X = -8", "X = -7", "X = 9999"], Names(values).Where(name => name.Contains('=')));
    }

    [Theory]
    [InlineData(2, 1, 0.003)]
    [InlineData(float.PositiveInfinity, 0, 0.3)]
    [InlineData(float.NegativeInfinity, 1, 0.01)]
    [InlineData(float.MaxValue, 1, 0.01)]
    [InlineData(float.MinValue, 0, 0.01)]
    public void ADecisiveValueBesideAFlagIsKept(float decisive, int highestOrdinary, double share)
    {
        float[] values =
            Columns.Fill(Rows, _ => _random.NextDouble() < share ? decisive : _random.Next(highestOrdinary + 1));
        ITransformer model = Fit(Columns.View(("X", values), ("Label", Array.ConvertAll(values, x => x == decisive))));
        float[] scores = model.Scores(Columns.View(("X", new[] { 0, highestOrdinary, decisive })));
        Assert.Equal([false, false, true], scores.Select(score => score > 0));
    }

    [Fact]
    public void OrdinaryColumnsGetNoSpecialValues()
    {
        Func<int, float>[] shapes =
        [
            _ => _random.Next(100),
            _ => MathF.Exp(9 * _random.NextSingle()),
            _ => 1 << _random.Next(9),
            _ => _random.Next(-1, 2),
            _ => _random.Next(5) == 0 ? 0 : 100 * _random.NextSingle(), _ => _random.Next(-20, 40),
        ];
        Assert.All(
            shapes, shape => Assert.DoesNotContain(Names(Columns.Fill(Rows, shape)), name => name.Contains('=')));
    }

    [Fact]
    public void AMissingNumberCountsAsTheMedianAndNotAsTheMean()
    {
        ITransformer table = _ml.Transforms.FeaturizeTable("Features", "X")
            .Fit(Columns.View(("X", Columns.Fill(101, k => (float)k * k * k))));
        float[][] features =
            [.. table.Transform(Columns.View(("X", new[] { float.NaN, 50 * 50 * 50 }))).GetColumn<float[]>("Features")];
        Assert.Equal(features[1], features[0], (one, other) => Math.Abs(one - other) < 1e-6);
    }

    [Fact]
    public void OfTooManyCategoriesTheCommonestAreKept()
    {
        string[] names = Names(
            Enumerable.Range(0, 1500).SelectMany(k => Enumerable.Repeat($"{k:0000}", k % 3 == 0 ? 10 : 11)).ToArray());
        Assert.Equal(
            Enumerable.Range(0, 1500).Where(k => k % 3 != 0).Select(k => $"X = {k:0000}").Prepend("X = (other)"),
            names);
    }

    [Fact]
    public void ACursorMayWriteOverItsText()
    {
        var summary = new Featurizing.CategorySummary();
        char[] buffer = new char[3];
        foreach (string word in new[] { "red", "tan", "red" })
        {
            word.CopyTo(buffer);
            summary.Add(buffer, weight: 1);
        }

        Assert.Equal([new("red", 2), new("tan", 1), new("", 0)], summary.Counts(rowsPerWeight: 1));
    }

    [Fact]
    public void WhetherANearlyUniqueTextIsEmptyStays()
    {
        Assert.Equal(["X = (other)", "X missing"], Names(Columns.Fill(2000, k => k % 20 == 0 ? $"complaint {k}" : "")));
        Assert.Contains("whether it is empty", Assert.Single(_log.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void HalfAnEmojiScoresTheSameAfterSaving()
    {
        string[] texts = Columns.Fill(300, k => new[] { "cut \uD83D", "cut \uFFFD", "whole 😀" }[k % 3]);
        IDataView view = Columns.View(("X", texts), ("Label", Columns.Fill(300, k => k % 3 == 0)));
        ITransformer model = Fit(view);
        Assert.Equal([true, false, false], model.Scores(view)[..3].Select(score => score > 0));
        Assert.Equal(model.Scores(view), model.Reloaded(view.Schema).Scores(view));
        Assert.Contains("half an emoji", Assert.Single(_log.Warnings), StringComparison.Ordinal);
    }

    private FeaturizeTableOptions Options => new() { Logger = _log };

    private TransformerChain<ITransformer> Fit(IDataView view) =>
        _ml.Transforms.FeaturizeTable("Features", Options, "X")
            .Append<ITransformer>(_ml.BinaryClassification.Trainers.NesterovSrsg())
            .Fit(view);

    private string[] Names(Array values)
    {
        IDataView view = Columns.View(("X", values));
        return Columns.SlotNames(_ml.Transforms.FeaturizeTable("Features", Options, "X").Fit(view).Transform(view));
    }
}
