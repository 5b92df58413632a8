namespace MLNet.NesterovTrainers.Tests.Training;

public class BadInputTests
{
    private static readonly Dataset Data = Generated.Dense(20, 3);

    [Theory]
    [InlineData("Missing", "Features", null, "label column 'Missing'")]
    [InlineData("Label", "Missing", null, "feature column 'Missing'")]
    [InlineData("Label", "Features", "Missing", "weight column 'Missing'")]
    [InlineData("Weight", "Features", null, "expected Boolean")]
    [InlineData("Label", "Weight", null, "vector of Single")]
    [InlineData("Label", "Features", "Label", "expected Single")]
    public void AWrongColumnIsNamed(string label, string features, string? weight, string expected)
    {
        var ml = new MLContext();
        NesterovPsgTrainer trainer = ml.BinaryClassification.Trainers.NesterovPsg(label, features, weight);
        Assert.Contains(expected, Assert.Throws<ArgumentOutOfRangeException>(() => trainer.Fit(Data.View())).Message, StringComparison.Ordinal);
        Assert.Throws<ArgumentOutOfRangeException>(() => ml.Transforms.CopyColumns("Copy", "Label").Append(trainer).Fit(Data.View()));
    }

    [Fact]
    public void EmptyData() => Refused(new RowsView(3, 0, _ => default), "no rows");

    [Fact]
    public void OnlyRowsThatAreNotFinite() => Refused(Data.MapFeatures((_, _) => [1, float.NaN, 0]).View(), "all 20 have a NaN");

    [Fact]
    public void ANegativeWeight() => Refused(Data.Map((row, i) => row with { Weight = i == 13 ? -2 : 1 }).View(), "Row 13 (counting from 0) has the negative weight -2");

    [Fact]
    public void ANegativeWeightUnderParallelCursors() => Refused(
        new MLContext().Data.Cache(new MLContext().Data.LoadFromEnumerable(Enumerable.Range(0, 200_000).Select(i => new Weighted { Weight = i == 150_001 ? -2 : 1 }).ToArray())), "Row 150001 ");

    [Fact]
    public void ATotalWeightOfZero() => Refused(Data.Map((row, _) => row with { Weight = 0 }).View(), "total weight of the training rows is zero");

    [Fact]
    public void ARowOfTheWrongLength() => Refused(new RowsView(4, 1, _ => Data.Rows[0]), "has 3 features, but the schema says 4");

    [Fact]
    public void AnInternalThatMLNetLacksIsNamed() =>
        Assert.Contains("a constructor of TrainerInfo", Assert.Throws<NotSupportedException>(() => Interop.MLNetInternals.Construct<TrainerInfo>([typeof(Uri)], [null])).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("5.0.1", false, "Native AOT is not supported")]
    [InlineData("5.0.1", true, "PublishTrimmed")]
    [InlineData("9.0.0", true, "ML.NET 9.0.0 does not have it")]
    public void TheCauseOfAMissingInternalIsNamed(string version, bool hasCompiler, string cause) =>
        Assert.Contains(cause, Interop.MLNetInternals.Missing("a member", version, hasCompiler).Message, StringComparison.Ordinal);

    private static void Refused(IDataView view, string expected) => Assert.Contains(
        expected, Assert.Throws<InvalidOperationException>(() => Trainers.Fit(view, new SrsgOptions { ExampleWeightColumnName = "Weight", NumberOfThreads = 2 })).Message, StringComparison.Ordinal);

    private sealed class Weighted
    {
        public bool Label { get; set; }

        [VectorType(1)]
        public float[] Features { get; set; } = [1];

        public float Weight { get; set; }
    }

    [Fact]
    public void WhenAllRowsAreSkippedTheErrorNamesTheFeature()
    {
        Dataset data = Generated.Dense(50, 4).MapFeatures((x, i) => [i == 0 ? float.NaN : x[0], x[1], float.NaN, x[3]]);
        Assert.Contains("Feature 2 is NaN or infinite in 50", Assert.Throws<InvalidOperationException>(() => Trainers.Fit(data.View(), new PsgOptions())).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void MissingLabelsAreExplainedAndANaNFeaturePredictsNoAbsentClass()
    {
        var ml = new MLContext(1);
        Dataset data = Generated.Dense(200, 3).Map((row, _) => row with { Weight = row.Label ? 1 : 2 });
        IDataView KeyedBy(Dataset rows, params float[] classes) => ml.Transforms.Conversion.MapValueToKey("Label", "Weight")
            .Fit(new Dataset(classes.Select(label => data.Rows[0] with { Weight = label })).View()).Transform(rows.View());

        NesterovMulticlassTrainer trainer = Trainers.Multiclass(new SrsgOptions());
        Assert.Contains("has not seen into missing ones", Assert.Throws<InvalidOperationException>(() => trainer.Fit(KeyedBy(data, 8, 9))).Message, StringComparison.Ordinal);

        ITransformer model = trainer.Fit(KeyedBy(data, 1, 2, 3));
        using var stream = new MemoryStream();
        ml.Model.Save(model, null, stream);
        IDataView broken = KeyedBy(data.MapFeatures((x, _) => [x[0], float.NaN, x[2]]), 1, 2, 3);
        Assert.All([model, ml.Model.Load(stream, out _)], each => Assert.Equal([0u], each.Transform(broken).GetColumn<uint>("PredictedLabel").Distinct()));
    }
}
