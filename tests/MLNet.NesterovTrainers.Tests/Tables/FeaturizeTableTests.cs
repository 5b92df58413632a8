using MLNet.NesterovTrainers.Tests.Integration;

namespace MLNet.NesterovTrainers.Tests.Tables;

/// <summary>The features themselves, awkward tables first.</summary>
public class FeaturizeTableTests
{
    private readonly MLContext _ml = new(1);
    private readonly ListLogger _log = new();

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void ATinyTableStillGivesFiniteFeaturesForNewRows(int rows)
    {
        ITransformer table =
            _ml.Transforms.FeaturizeTable("Features", Loans.Inputs).Fit(_ml.Data.LoadFromEnumerable(Loans.All[..rows]));
        Assert.All(
            table.Transform(_ml.Data.LoadFromEnumerable(Loans.All[..100])).GetColumn<float[]>("Features"),
            row => Assert.All(row, value => Assert.InRange(value, 0, 1)));
    }

    [Fact]
    public void ARampIsAClampedLineAndAMissingValueIsTheMedianWithAFlag()
    {
        // Sixteen rows without a label give two intervals, whose knots are the ends and the median.
        float[] ages = [.. Enumerable.Range(0, 15).Select(k => 20f + k), float.NaN];
        Assert.Equal(["X from 20 to 34", "X from 20 to 27", "X from 27 to 34", "X missing"], Names(ages));
        Assert.Equal(
            [[0, 0, 0, 0], [0.25f, 0.5f, 0, 0], [0.75f, 1, 0.5f, 0], [1, 1, 1, 0], [0.5f, 1, 0, 1]],
            Features(ages, [-1e30f, 23.5f, 30.5f, float.PositiveInfinity, float.NaN]));
    }

    [Fact]
    public void EveryNumericTypeGivesTheSameFeatures()
    {
        float[][] Of<T>(Func<int, T> make) =>
            Features([.. Enumerable.Range(0, 100).Select(make)], [.. Enumerable.Range(0, 110).Select(make)]);

        float[][][] others =
        [
            Of(k => (byte)k), Of(k => (sbyte)k), Of(k => (short)k), Of(k => (ushort)k),
            Of(k => k), Of(k => (uint)k), Of(k => (long)k), Of(k => (ulong)k), Of(k => 1e12 + k),
            Of(k => new DateTime(2024, 5, 1).AddMinutes(k)),
            Of(k => DateTimeOffset.UnixEpoch.AddMinutes(k)),
            Of(k => TimeSpan.FromHours(k)),
        ];
        Assert.All(others, features => Assert.Equal(Of(k => (float)k), features));
    }

    [Fact]
    public void RareAndUnseenCategoriesShareOneFeature()
    {
        string[] jobs = ["b", "b", "a", "a", "", "", "once", "(other)", "(other)"];
        Assert.Equal(["X = (other)", "X missing", "X = (other)'", "X = a", "X = b"], Names(jobs));
        Assert.Equal(
            [[0, 0, 0, 1, 0], [1, 0, 0, 0, 0], [1, 0, 0, 0, 0], [0, 1, 0, 0, 0], [0, 0, 1, 0, 0]],
            Features(jobs, ["a", "once", "never", "", "(other)"]));
    }

    [Fact]
    public void KeysGoByTheirValues()
    {
        IEstimator<ITransformer> pipeline =
            _ml.Transforms.Conversion.MapValueToKey("X").Append(_ml.Transforms.FeaturizeTable("Features", "X"));
        ITransformer table = pipeline.Fit(View(["red", "red", "blue", "blue", "green", "", ""]));
        IDataView rows = table.Transform(View(["blue", "green", ""]));
        Assert.Equal(["X = (other)", "X missing", "X = red", "X = blue"], Columns.SlotNames(rows));
        Assert.Equal([[0, 0, 0, 1], [1, 0, 0, 0], [0, 1, 0, 0]], rows.GetColumn<float[]>("Features"));
    }

    [Fact]
    public void ARareFlagKeepsItsFeature() =>
        Assert.Equal(["X from 0 to 1"], Names([.. Enumerable.Range(0, 20_000).Select(i => i == 19_000 ? 1f : 0)]));

    [Fact]
    public void SortedRowsGiveKnotsOverTheWholeRange()
    {
        float[] middle = Features([.. Enumerable.Range(0, 200_000).Select(i => (float)i)], [100_000f])[0];
        Assert.Equal(31, middle.Length);
        Assert.InRange(middle[0], 0.48, 0.52);
    }

    [Fact]
    public void ACategoryThatComesAfterAFloodOfOthersIsFound() =>
        Assert.Equal(
            ["X = (other)", "X = late"],
            Names([.. Enumerable.Range(0, 60_000).Select(i => i < 50_000 ? $"id {i}" : "late")]));

    [Fact]
    public void TheRarerClassDecidesTheNumberOfRamps()
    {
        int Ramps(int positives)
        {
            var labelled = Generated.Dense(2000, 1).Rows.Select((row, i) => row with { Label = i < positives });
            IDataView view = new Dataset(labelled).View();
            return _ml.Transforms.FeaturizeTable("Features")
                .Fit(view)
                .Transform(view)
                .GetColumn<float[]>("Features")
                .First().Length;
        }

        Assert.Equal([3, 5, 19, 5], new[] { 0, 27, 1000, 1973 }.Select(Ramps));
    }

    [Fact]
    public void ANearlyUniqueColumnIsLeftOutWithAWarning()
    {
        IDataView view = _ml.Data.LoadFromEnumerable(
            Loans.All.Select((loan, i) => loan with { Job = $"customer {Math.Min(i, 2900)}" }));
        var options = new FeaturizeTableOptions { Logger = _log };
        IDataView rows = _ml.Transforms.FeaturizeTable("Features", options, "Job", "Owner").Fit(view).Transform(view);
        Assert.Equal(["Owner = False", "Owner = True"], Columns.SlotNames(rows));
        Assert.Contains("'Job' is left out", Assert.Single(_log.Warnings), StringComparison.Ordinal);
        Assert.Throws<InvalidOperationException>(() => _ml.Transforms.FeaturizeTable("Features", "Job").Fit(view));
    }

    [Fact]
    public void TheLabelAmongTheInputsIsAnErrorAlsoUnderItsFormerName()
    {
        IDataView view = _ml.Data.LoadFromEnumerable(Loans.All);
        Assert.Throws<ArgumentException>(() => _ml.Transforms.FeaturizeTable("Features", "Age", "Label"));
        var options = new FeaturizeTableOptions { LabelColumnName = "Owner" };
        Assert.Throws<ArgumentException>(() => _ml.Transforms.FeaturizeTable("Features", options, "Age", "Owner"));
        IEstimator<ITransformer> renamed = _ml.Transforms.Conversion.MapValueToKey("Label", "Job")
            .Append(_ml.Transforms.FeaturizeTable("Features", "Age", "Job"));
        Assert.Contains(
            "made from 'Job'",
            Assert.Throws<ArgumentOutOfRangeException>(() => renamed.Fit(view)).Message,
            StringComparison.Ordinal);
    }

    [Fact]
    public void TheRowsAreReadOnceAndAWideTableNotAtAll()
    {
        RowsView narrow = Generated.Dense(100, 5).View();
        _ml.Transforms.FeaturizeTable("Features").Fit(narrow);
        RowsView wide = Generated.Sparse(100, 50_000, 5).View();
        string message = Assert.Throws<ArgumentOutOfRangeException>(
            () => _ml.Transforms.FeaturizeTable("Features").Fit(wide)).Message;
        Assert.Contains("Concatenate", message, StringComparison.Ordinal);
        Assert.Equal((1, 0), (narrow.CursorsOpened, wide.CursorsOpened));
    }

    [Fact]
    public void ASparseVectorGetsAWarningAndTheFeaturesOfItsDenseCopy()
    {
        Dataset sparse = Generated.Sparse(300, 200, 5);
        IEnumerable<float[]> Of(IDataView view) =>
            _ml.Transforms.FeaturizeTable("Features", new FeaturizeTableOptions { Logger = _log })
                .Fit(view)
                .Transform(view)
                .GetColumn<float[]>("Features");

        IEnumerable<float[]> features = Of(sparse.View());
        Assert.Contains("'Features' is sparse", Assert.Single(_log.Warnings), StringComparison.Ordinal);
        Assert.Equal(Of(sparse.MapFeatures((values, _) => values).View()), features);
    }

    [Fact]
    public void AColumnThatCannotBeUsedIsNamed()
    {
        IDataView view = View<string[]>([["a", "b"]]);
        string Refusal(string column) => Assert.Throws<ArgumentOutOfRangeException>(
            () => _ml.Transforms.FeaturizeTable("Features", column).Fit(view)).Message;
        Assert.Contains("cannot use column 'X'", Refusal("X"), StringComparison.Ordinal);
        Assert.Contains("find input column 'Y'", Refusal("Y"), StringComparison.Ordinal);
    }

    private IDataView View<T>(T[] values) =>
        _ml.Data.LoadFromEnumerable(Array.ConvertAll(values, value => new Cell<T>(value)));

    private IDataView Featurise<T>(T[] training, T[] scored) =>
        _ml.Transforms.FeaturizeTable("Features", "X").Fit(View(training)).Transform(View(scored));

    private string[] Names<T>(T[] training) => Columns.SlotNames(Featurise(training, training));

    private float[][] Features<T>(T[] training, T[] scored) =>
        [
            .. Featurise(training, scored)
                .GetColumn<float[]>("Features")
                .Select(row => Array.ConvertAll(row, value => MathF.Round(value, 4))),
        ];

    private sealed record Cell<T>(T X);
}
