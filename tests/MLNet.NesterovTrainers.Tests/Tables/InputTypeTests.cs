namespace MLNet.NesterovTrainers.Tests.Tables;

/// <summary>
/// A column of another type than in training gives the same features, or an error that says what is wrong.
/// </summary>
public class InputTypeTests
{
    private static readonly Dictionary<string, Func<int, Array>> Types = new()
    {
        ["Single"] = rows => Columns.Fill(rows, k => (float)(k % 2)),
        ["Double"] = rows => Columns.Fill(rows, k => (double)(k % 2)),
        ["Int32"] = rows => Columns.Fill(rows, k => k % 2),
        ["Int64"] = rows => Columns.Fill(rows, k => (long)(k % 2)),
        ["Boolean"] = rows => Columns.Fill(rows, k => k % 2 == 1),
        ["String"] = rows => Columns.Fill(rows, k => $"{k % 2}"),
        ["Key"] = rows => Columns.Fill(rows, k => (ushort)(1 + (k % 2))),
        ["DateTime"] = rows => Columns.Fill(rows, k => new DateTime(2024, 1, 1 + (k % 2))),
        ["DateTimeZone"] = rows => Columns.Fill(rows, k => DateTimeOffset.UnixEpoch.AddDays(k % 2)),
        ["TimeSpan"] = rows => Columns.Fill(rows, k => TimeSpan.FromDays(k % 2)),
    };

    private static readonly string[] Numbers = ["Single", "Double", "Int32", "Int64"];

    private readonly MLContext _ml = new(1);

    public static TheoryData<string> Names => [.. Types.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void AnotherTypeGivesTheSameFeaturesOrIsNamed(string fitted)
    {
        IDataView training = Columns.View(("Member", Types[fitted](20)));
        ITransformer table = _ml.Transforms.FeaturizeTable("Features", "Member").Fit(training);
        float[][] expected = [.. table.Transform(training).GetColumn<float[]>("Features")];
        ITransformer[] models = [table, table.Reloaded(training.Schema)];
        var cases = models.SelectMany(model => Types.Keys.Select(given => (model, given)));
        foreach ((ITransformer model, string given) in cases)
        {
            IDataView rows = Columns.View(("Member", Types[given](20)));
            if (Record.Exception(() => model.Transform(rows)) is not { } error)
            {
                Assert.Equal(expected, model.Transform(rows).GetColumn<float[]>("Features"));
                continue;
            }

            Assert.False(fitted == given || (Numbers.Contains(fitted) && Numbers.Contains(given)), error.Message);
            string[] parts = ["Member", $"{training.Schema[0].Type}", $"{rows.Schema[0].Type}"];
            Assert.All(parts, part => Assert.Contains(part, error.Message, StringComparison.Ordinal));
        }
    }

    [Theory]
    [InlineData("Boolean", "String")]
    [InlineData("Boolean", "Int32")]
    [InlineData("DateTime", "String")]
    [InlineData("DateTime", "Int64")]
    [InlineData("Int64", "DateTime")]
    [InlineData("Double", "TimeSpan")]
    [InlineData("Int32", "Key")]
    public void ATypeThatWouldChangeTheMeaningIsRefused(string fitted, string given)
    {
        IDataView training = Columns.View(("Member", Types[fitted](20)));
        ITransformer table = _ml.Transforms.FeaturizeTable("Features", "Member").Fit(training);
        IDataView rows = Columns.View(("Member", Types[given](20)));
        Assert.All(
            [table, table.Reloaded(training.Schema)],
            model => Assert.Contains(
                "Member", Assert.ThrowsAny<Exception>(() => model.Transform(rows)).Message, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("Single")]
    [InlineData("Int32")]
    public void ATextForANumberIsRefusedUntilTheModelIsSaved(string fitted)
    {
        IDataView training = Columns.View(("Member", Types[fitted](20)));
        ITransformer table = _ml.Transforms.FeaturizeTable("Features", "Member").Fit(training);
        IDataView rows = Columns.View(("Member", Types["String"](20)));

        Assert.Throws<ArgumentOutOfRangeException>(() => table.Transform(rows));
        Assert.Throws<ArgumentOutOfRangeException>(() => table.GetRowToRowMapper(rows.Schema));
    }

    [Fact]
    public void OurTrainersRoundADoubleAsTheStockChainDoes()
    {
        double[] values = Columns.Fill(200, k => k % 5 == 0 ? -99.9 : k);
        bool[] labels = Array.ConvertAll(values, value => value < 0);
        ITransformer table = _ml.Transforms.FeaturizeTable("Features", "X")
            .Fit(Columns.View(("X", Array.ConvertAll(values, value => (float)value))));
        IDataView rows = table.Transform(Columns.View(("X", values), ("Label", labels)));

        Assert.Equal(
            Trainers.Fit(_ml.Data.Cache(rows), new SrsgOptions()).Weights, Trainers.Fit(rows, new SrsgOptions()).Weights);
    }

    [Fact]
    public void AVectorOfAnotherLengthIsNamed()
    {
        IDataView training = _ml.Data.LoadFromEnumerable(Columns.Fill(20, k => new Account([k, -k])));
        ITransformer table = _ml.Transforms.FeaturizeTable("Features", "Payments").Fit(training);
        IDataView rows = table.Transform(_ml.Data.LoadFromEnumerable([new Account([1])]));
        Exception error = Assert.ThrowsAny<Exception>(() => rows.GetColumn<float[]>("Features").ToList());
        Assert.Contains("Payments", error.GetBaseException().Message, StringComparison.Ordinal);
    }

    private sealed record Account([property: VectorType(2)] float[] Payments);
}
