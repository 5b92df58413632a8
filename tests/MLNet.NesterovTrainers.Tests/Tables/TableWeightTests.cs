namespace MLNet.NesterovTrainers.Tests.Tables;

/// <summary>In FeaturizeTable, a row of weight 3 is three rows.</summary>
public class TableWeightTests
{
    private readonly MLContext _ml = new(1);

    [Theory]
    [InlineData(1, 12)]
    [InlineData(2, 60)]
    [InlineData(3, 300)]
    public void WeightsGiveTheTermsOfCopies(int seed, int rows)
    {
        var random = new Random(seed);
        int[] weights = Columns.Fill(rows, _ => random.Next(4) == 0 ? 0 : random.Next(1, 12));
        float[] amounts =
            Columns.Fill(rows, _ => random.Next(9) switch { 0 => -9f, 1 or 2 => 0, _ => random.Next(1000) });
        string[] branches = Columns.Fill(rows, _ => $"b{random.Next(rows / 2)}");
        bool[] labels = Columns.Fill(rows, _ => random.Next(5) == 0);
        T[] Copies<T>(T[] values) => [.. values.SelectMany((value, row) => Enumerable.Repeat(value, weights[row]))];

        IDataView copied =
            Columns.View(("X", Copies(amounts)), ("Branch", Copies(branches)), ("Label", Copies(labels)));
        IDataView weighted = Columns.View(
            ("X", amounts), ("Branch", branches), ("Label", labels), ("W", Array.ConvertAll(weights, w => (float)w)));
        Assert.Equal(Names(copied, weight: null, "X", "Branch"), Names(weighted, "W", "X", "Branch"));
    }

    [Fact]
    public void SmallWeightsDoNotMakeTheTableSmaller()
    {
        IDataView view = Columns.View(
            ("X", Columns.Fill(200, k => (float)k)),
            ("Branch", Columns.Fill(200, k => $"b{k / 2}")),
            ("W", Columns.Fill(200, _ => 0.001f)));
        Assert.Equal(Names(view, weight: null, "X", "Branch"), Names(view, "W", "X", "Branch"));
    }

    [Fact]
    public void ASampleOfManyRowsFollowsTheWeights()
    {
        // The weights rise with x, so a quarter of their sum lies below one half, and the median is √½.
        float[] values = Columns.Fill(100_000, k => k / 100_000f);
        IDataView view = Columns.View(("X", values), ("W", values));
        ITransformer table = Table("W", "X").Fit(view);
        float wholeRamp =
            table.Transform(Columns.View(("X", new[] { float.NaN }))).GetColumn<float[]>("Features").Single()[0];
        Assert.Equal((Math.Sqrt(0.5) - Math.Sqrt(0.005)) / (Math.Sqrt(0.995) - Math.Sqrt(0.005)), wholeRamp, 0.025);
    }

    [Fact]
    public void BranchesOfTwoHeavyRowsAreLearned()
    {
        IDataView view = Columns.View(
            ("Branch", Columns.Fill(320, k => $"b{k / 2}")),
            ("Label", Columns.Fill(320, k => k % 2 == k / 2 % 2)),
            ("W", Columns.Fill(320, k => k % 2 == 0 ? 900f : 100)));
        var options = new SrsgOptions { ExampleWeightColumnName = "W" };
        ITransformer model =
            Table("W", "Branch").Append(_ml.BinaryClassification.Trainers.NesterovSrsg(options)).Fit(view);
        Assert.Equal(Columns.Fill(320, k => k / 2 % 2 == 0), model.Scores(view).Select(score => score > 0));
    }

    [Fact]
    public void ABadWeightIsNamed()
    {
        IDataView view = Columns.View(("X", Columns.Fill(3, k => k)), ("W", Columns.Fill(3, k => 1f - k)));
        Assert.Contains(
            "Row 2",
            Assert.Throws<InvalidOperationException>(() => Table("W", "X").Fit(view)).Message,
            StringComparison.Ordinal);
        Assert.Contains(
            "'V'",
            Assert.Throws<ArgumentOutOfRangeException>(() => Table("V", "X").Fit(view)).Message,
            StringComparison.Ordinal);
    }

    private IEstimator<ITransformer> Table(string? weight, params string[] inputs) =>
        _ml.Transforms.FeaturizeTable(
            "Features", new FeaturizeTableOptions { ExampleWeightColumnName = weight }, inputs);

    private string[] Names(IDataView view, string? weight, params string[] inputs) =>
        Columns.SlotNames(Table(weight, inputs).Fit(view).Transform(view));
}
