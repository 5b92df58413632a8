namespace MLNet.NesterovTrainers.Tests.Rules;

/// <summary>Rules on rows that were featurised, saved as binary and loaded.</summary>
public sealed class LoadedRowRuleTests : IDisposable
{
    private const int Rows = 400;

    private static readonly IDataView People = Columns.View(
        ("Age", Columns.Fill(Rows, k => (float)(k % 20))),
        ("Income", Columns.Fill(Rows, k => (float)(k / 20))),
        ("Sex", Columns.Fill(Rows, k => k % 3 == 0 ? "male" : "female")),
        ("Label", Columns.Fill(Rows, k => (k % 20) + (k / 20) + (k % 3 == 0 ? 9 : 0) > 24)));

    private readonly MLContext _ml = new(1);
    private readonly TemporaryFolder _folder = new();
    private readonly ListLogger _log = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void AnInputOfATableMayBeAConcatenation()
    {
        string[] names = NamesWithout(
            "Age",
            _ml.Transforms.Concatenate("Numbers", "Age", "Income")
                .Append(_ml.Transforms.FeaturizeTable("Features", "Numbers", "Sex")));

        Assert.DoesNotContain(names, name => name.Contains("Age", StringComparison.Ordinal));
        Assert.Contains(names, name => name.Contains("Income", StringComparison.Ordinal));
    }

    [Fact]
    public void AnInputOfATableMayBeEncodedInPlaceLater()
    {
        string[] names = NamesWithout(
            "Sex",
            _ml.Transforms.FeaturizeTable("Table", "Age", "Sex")
                .Append(_ml.Transforms.Categorical.OneHotEncoding("Sex"))
                .Append(_ml.Transforms.Concatenate("Features", "Table", "Sex")));

        Assert.DoesNotContain(names, name => name.Contains("Sex", StringComparison.Ordinal));
        Assert.Contains(names, name => name.Contains("Age", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("one-hot beside the table")]
    [InlineData("a copy in the table")]
    [InlineData("dropped since")]
    [InlineData("joined after loading")]
    public void ARuleThatMayNotHoldSaysSo(string how)
    {
        TransformsCatalog transforms = _ml.Transforms;
        IEstimator<ITransformer> parts = transforms.CopyColumns("Gender", "Sex")
            .Append(transforms.FeaturizeTable("Table", "Age", how == "a copy in the table" ? "Gender" : "Sex"))
            .Append(transforms.Categorical.OneHotEncoding(how == "a copy in the table" ? "Sex" : "Hot", "Sex"));
        var join = transforms.Concatenate("Features", "Table", how == "a copy in the table" ? "Sex" : "Hot");
        NamesWithout("Sex", parts.Append(join), isLoaded: false);
        Assert.DoesNotContain(_log.Warnings, MayNotHold);

        _ = how switch
        {
            "joined after loading" => NamesWithout("Sex", parts, afterLoading: join),
            "dropped since" => NamesWithout("Sex", parts.Append(join).Append(transforms.DropColumns("Sex", "Hot"))),
            _ => NamesWithout("Sex", parts.Append(join)),
        };
        Assert.Single(_log.Warnings, MayNotHold);
    }

    [Fact]
    public void ARuleMayNotHoldWhereOnlyASlotIsLeftOfItsColumn()
    {
        NamesWithout(
            "Age",
            _ml.Transforms.FeaturizeTable("Table", "Age", "Sex")
                .Append(_ml.Transforms.Concatenate("Features", "Age", "Table"))
                .Append(_ml.Transforms.SelectColumns("Features", "Label")));

        Assert.Single(_log.Warnings, warning => warning.Contains("'Age' may not hold", StringComparison.Ordinal));
    }

    [Fact]
    public void RawRowsThatWereLoadedGetNoWarning()
    {
        string[] names = NamesWithout(
            "Sex", _ml.Transforms.DropColumns("Income"), afterLoading: _ml.Transforms.FeaturizeTable("Features", "Age", "Sex"));
        Assert.All(names, name => Assert.StartsWith("Age", name, StringComparison.Ordinal));
        Assert.DoesNotContain(_log.Warnings, MayNotHold);
    }

    [Fact]
    public void ACancelledFitDoesNotLookForTheNearestNames()
    {
        IDataView rows = _ml.Transforms.FeaturizeTable("Features", "Age").Fit(People).Transform(People);
        var options = new PsgOptions { FeatureRules = [new("Aeg")], CancellationToken = new(canceled: true) };
        Assert.ThrowsAny<OperationCanceledException>(() => Trainers.Fit(rows, options));
    }

    private static bool MayNotHold(string warning) => warning.Contains("'Sex' may not hold", StringComparison.Ordinal);

    /// <summary>The names of the weights of a model from which one column is kept out.</summary>
    private string[] NamesWithout(
        string column, IEstimator<ITransformer> features, bool isLoaded = true, IEstimator<ITransformer>? afterLoading = null)
    {
        IDataView rows = features.Fit(People).Transform(People);
        rows = isLoaded ? rows.SavedAndLoaded(_folder) : rows;
        rows = afterLoading?.Fit(rows).Transform(rows) ?? rows;
        var options = new PsgOptions
        {
            FeatureRules = [new(column) { PenaltyFactor = float.PositiveInfinity }],
            Logger = _log,
        };
        ITransformer model = _ml.BinaryClassification.Trainers.NesterovPsg(options).Fit(rows);
        return [.. model.GetNonZeroWeights(rows.Schema).Select(weight => weight.Name)];
    }
}
