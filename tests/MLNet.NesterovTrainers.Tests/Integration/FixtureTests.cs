namespace MLNet.NesterovTrainers.Tests.Integration;

/// <summary>Models that were saved by the version in their names, on ML.NET 5.0.1. Users have such files, so never replace one: add another.</summary>
public sealed class FixtureTests : IDisposable
{
    private readonly MLContext _ml = new(1);
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void ABinaryModel() => Holds(
        "reviews-0.1.0.zip", _ml.Data.LoadFromEnumerable(Reviews.All), "Score", [3, -1, -1, 1, 1, -3], ["Words.great", "Words.awful", "Place.north", "Place.south"]);

    [Fact]
    public void AModelWithProbabilities() => Holds(
        "probabilities-0.2.0.zip", _ml.Data.LoadFromEnumerable(Reviews.All), "Probability", [0.8605656f, 0.55344826f, 0.21610661f, 0.8605656f, 0.55344826f, 0.21610661f], ["Words.great", "Words.awful"]);

    [Fact]
    public void AMulticlassModel() => Holds(
        "tickets-0.2.0.zip", _ml.Data.LoadFromEnumerable(Tickets.All), "Score", [0.9986401f, -0.9987196f, -0.998195f, -0.9986182f, 0.99543715f, -0.998195f], ["billing invoice", "login password", "shipping parcel"]);

    [Fact]
    public void ASparseModelOfAWideFile() => Holds(
        "wide-0.2.0.zip", _ml.Data.LoadFromLibSvmFile(_folder.Write("data", "1 100000:1\n-1 5:2\n1 5:1 100000:3\n")), "Score", [0.99999994f, -1.0002301f, 1.0055348f], ["5", "100000"]);

    [Fact]
    public void AMulticlassModelWithProbabilities() => Holds(
        "routing-0.3.0.zip", _ml.Data.LoadFromEnumerable(Tickets.All), "Score", [0.99560446f, 0.0021977497f, 0.0021977497f, 0.0021977497f, 0.99560446f, 0.0021977497f], ["billing invoice", "login password", "shipping parcel"]);

    [Fact]
    public void AModelOfARawTable() => Holds(
        "loans-0.3.0.zip",
        _ml.Data.LoadFromEnumerable(Loans.All),
        "Score",
        [-1.7004322f, 6.5223393f, 3.0540214f, -0.7395295f, -0.13401222f, 0.15714145f],
        [
            "Age from 41 to 69", "Age from 18 to 37", "Income from 20000 to 89000", "Job = (other)", "Opened from 2020-01-05 to 2022-09-21",
            "Stamp from 1700000000 to 1700000049", "Income missing", "Job = student", "Payments.1 from 0 to 99", "Job missing", "Payments.0 from 0 to 1", "Owner = False",
        ]);

    private void Holds(string file, IDataView rows, string column, float[] firstValues, string[] names)
    {
        ITransformer model = _ml.Model.Load(Path.Combine(AppContext.BaseDirectory, "Fixtures", file), out DataViewSchema schema);
        Assert.Equal(firstValues, StockChecks.Values(model.Transform(rows), column).Take(firstValues.Length), (left, right) => Math.Abs(left - right) < 1e-6 * Math.Max(1, Math.Abs(left)));
        Assert.Equal(names, model.GetNonZeroWeights(schema).Select(weight => $"{weight.ClassName} {weight.Name}".Trim()));
    }
}
