namespace MLNet.NesterovTrainers.Tests.Tables;

/// <summary>ContributionOf gives what the value adds to the score, however it is spelled, or it throws.</summary>
public class CurveValueTests
{
    private const int Rows = 300;

    private readonly MLContext _ml = new(1);

    [Fact]
    public void ABooleanMayBeANumberOrAText()
    {
        (FeatureCurve curve, double[] expected) = Fit(k => k == 1);
        Assert.All(
            new[]
            {
                curve.ContributionOf(true),
                curve.ContributionOf(1),
                curve.ContributionOf("true"),
                curve.ContributionOf("True"),
            },
            value => Assert.Equal(expected[1], value, 1e-5));
        Assert.Equal(expected[0], curve.ContributionOf(0), 1e-5);
        Assert.Throws<ArgumentException>(() => curve.ContributionOf("yes"));
        Assert.Throws<ArgumentException>(() => curve.ContributionOf(2));
    }

    [Fact]
    public void ADateMayBeATextWithOneMeaningAndTheDefaultOneIsMissing()
    {
        (FeatureCurve curve, double[] expected) = Fit(k => k == 1 ? default : new DateTime(2024, 1, 2 + k));
        Assert.Equal(expected[1], curve.ContributionOf(default(DateTime)), 1e-5);
        Assert.Equal(expected[1], curve.ContributionOf(default(DateTime).Ticks), 1e-5);
        Assert.Equal(expected[2], curve.ContributionOf("2024-01-04"), 1e-5);
        Assert.Throws<ArgumentException>(() => curve.ContributionOf("01/04/2024"));
        Assert.Throws<ArgumentException>(() => curve.ContributionOf(true));
    }

    [Fact]
    public void ACategoryCalledMissingIsNotMissing()
    {
        (FeatureCurve curve, double[] expected) = Fit(k => new[] { "", "(missing)", "a" }[k]);
        Assert.Equal(expected[0], curve.ContributionOf(""), 1e-5);
        Assert.Equal(expected[1], curve.ContributionOf("(missing)"), 1e-5);
        Assert.Throws<ArgumentException>(() => curve.ContributionOf(1));
    }

    [Fact]
    public void AKeyGoesByTheNumberThatWasMappedToIt()
    {
        (FeatureCurve curve, double[] expected) =
            Fit(k => 0.1f + (10 * k), _ml.Transforms.Conversion.MapValueToKey("X"));
        Assert.Equal(expected[1], curve.ContributionOf(10.1), 1e-5);
        Assert.Equal(expected[1], curve.ContributionOf("10.1"), 1e-5);
    }

    [Fact]
    public void KeysAndClassesWithoutValuesGoByTheirNumbersInTheFile()
    {
        using var folder = new TemporaryFolder();
        string path = folder.PathOf("keys.tsv");
        File.WriteAllLines(path, Columns.Fill(Rows, k => $"{k % 3}\t{k % 3}"));
        TextLoader.Column Key(string name, int index) =>
            new(name, DataKind.UInt32, [new TextLoader.Range(index)], new KeyCount(3));
        IDataView view = _ml.Data.LoadFromTextFile(path, [Key("Label", 0), Key("K", 1)]);
        ITransformer model = _ml.Transforms.FeaturizeTable("Features", "K")
            .Append(_ml.MulticlassClassification.Trainers.NesterovPsg())
            .Fit(view);
        Assert.Equal(
            [("0", "K = 0"), ("1", "K = 1"), ("2", "K = 2")],
            model.GetNonZeroWeights(view.Schema)
                .GroupBy(each => each.ClassName!, (name, weights) => (name, weights.MaxBy(each => each.Weight)!.Name)));
    }

    /// <summary>
    /// Fits three values of which the second is positive. Gives the curve, and their scores less the bias.
    /// </summary>
    private (FeatureCurve Curve, double[] Expected) Fit<T>(
        Func<int, T> valueOf, IEstimator<ITransformer>? before = null)
    {
        IDataView view = Columns.View(
            ("X", Columns.Fill(Rows, k => valueOf(k % 3))), ("Label", Columns.Fill(Rows, k => k % 3 == 1)));
        IEstimator<ITransformer> table = _ml.Transforms.FeaturizeTable("Features", "X");
        ITransformer model =
            (before?.Append(table) ?? table).Append(_ml.BinaryClassification.Trainers.NesterovPsg()).Fit(view);
        FeatureCurveCollection curves = model.Reloaded(view.Schema).GetFeatureCurves(view.Schema);
        double[] expected = [.. model.Scores(view).Take(3).Select(score => score - (double)curves.Biases[0])];
        Assert.True(expected[1] > expected[0] + 1);
        return (Assert.Single(curves), expected);
    }
}
