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

    [Fact]
    public void ACancelledFitDoesNotLookForTheNearestNames()
    {
        IDataView rows = _ml.Transforms.FeaturizeTable("Features", "Age").Fit(People).Transform(People);
        var options = new PsgOptions { FeatureRules = [new("Aeg")], CancellationToken = new(canceled: true) };
        Assert.ThrowsAny<OperationCanceledException>(() => Trainers.Fit(rows, options));
    }

    /// <summary>The names of the weights of a model from which one column is kept out.</summary>
    private string[] NamesWithout(string column, IEstimator<ITransformer> features)
    {
        IDataView rows = features.Fit(People).Transform(People).SavedAndLoaded(_folder);
        var options = new PsgOptions
        {
            FeatureRules = [new(column) { PenaltyFactor = float.PositiveInfinity }],
            Logger = _log,
        };
        ITransformer model = _ml.BinaryClassification.Trainers.NesterovPsg(options).Fit(rows);
        return [.. model.GetNonZeroWeights(rows.Schema).Select(weight => weight.Name)];
    }
}
