using System.IO.Compression;

namespace MLNet.NesterovTrainers.Tests.Loading;

/// <summary>A file's rows mean what they meant when it, or the training file, was loaded.</summary>
public sealed class LibSvmInheritanceTests : IDisposable
{
    private readonly MLContext _ml = new(1);
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("-1 1:1\n1 2:1", -1.0, "1 1:1\n-1 1:1", new[] { false, true })]
    [InlineData("1 1:1\n2 2:1", null, "1 1:1\n1 1:1", new[] { false, false })]
    [InlineData("1 1:1\n2 2:1\n3 1:1", 2.0, "3 1:1\n2 1:1\n1 1:1", new[] { false, true, false })]
    [InlineData("1 1:1\n2 2:1\n3 1:1", 2.0, "3 1:1\n1 1:1", new[] { false, false })]
    [InlineData("-1 1:1\n1 2:1", null, "0 1:1\n1 1:1", new[] { false, true })]
    public void ATestFileInheritsThePositiveLabel(string train, double? positive, string test, bool[] expected) =>
        Assert.All(Schemas(train, new LibSvmOptions { PositiveLabel = positive }), schema => Assert.Equal(expected, Load(test, schema).GetColumn<bool>("Label")));

    [Theory]
    [InlineData("0 1:1\n1 2:1", "1 1:1\n2 1:1")]
    [InlineData("1 1:1\n2 2:1", "0 1:1\n1 1:1")]
    public void LabelsOfAnotherCodingAreRefused(string train, string test) =>
        Assert.All(Schemas(train, new LibSvmOptions()), schema => Assert.Contains("training data", Assert.Throws<FormatException>(() => Load(test, schema)).Message, StringComparison.Ordinal));

    [Theory]
    [InlineData("1 0:1 2:1\n0 1:1", true, "1 1:7", 1)]
    [InlineData("# Column indices are zero-based\n1 0:1 2:1\n0 1:1", false, "1 1:7", 1)]
    [InlineData("1 5:1 100000:1\n0 9:1", true, "1 1:7", 1)]
    [InlineData("1 0:1 2:1\n0 1:1", true, "# Column indices are one-based\n1 1:7", 0)]
    [InlineData("1 1:1 2:1\n0 1:1", false, "1 1:7", 0)]
    public void ATestFileInheritsTheFirstIndex(string train, bool zeroBased, string test, int slot) =>
        Assert.All(Schemas(train, new LibSvmOptions { ZeroBased = zeroBased }), schema => Assert.Equal(slot, Array.IndexOf(Load(test, schema).GetColumn<float[]>("Features").Single(), 7)));

    [Theory]
    [InlineData("3 1:1\n4 2:1\n")]
    [InlineData("1 1:5\n2 2:1\n")]
    [InlineData("1 2:1\n2 1:1\n")]
    public void AFileThatHasChangedIsRefused(string rewritten)
    {
        string path = _folder.Write("rows.svm", "1 1:1\n2 2:1\n");
        IDataView view = _ml.Data.LoadFromLibSvmFile(path);
        File.SetLastWriteTimeUtc(path, DateTime.UtcNow.AddHours(1));
        Assert.Equal([false, true], view.GetColumn<bool>("Label"));

        File.WriteAllText(path, rewritten);
        File.SetLastWriteTimeUtc(path, DateTime.UtcNow.AddHours(2));
        Assert.Contains("has changed since", Assert.Throws<FormatException>(() => view.GetColumn<bool>("Label").ToArray()).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void APartAndItsCompressedCopyAreRefused()
    {
        _folder.Write("part-00000", "1 1:1\n0 2:1\n");
        using (var gzip = new GZipStream(File.Create(_folder.PathOf("part-00000.gz")), CompressionLevel.Fastest))
        {
            gzip.Write("1 1:1\n0 2:1\n"u8);
        }

        Assert.Contains("read twice", Assert.Throws<FormatException>(() => _ml.Data.LoadFromLibSvmFile(_folder.Path)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void TooManyClassesAreRefusedAsANumberToPredict()
    {
        string path = _folder.Write("prices.svm", string.Concat(Enumerable.Range(0, 100_001).Select(i => $"{-i} 1:1\n")));
        Assert.Matches("line 100001: .*number to predict", Assert.Throws<FormatException>(() => _ml.Data.LoadFromLibSvmFile(path, new LibSvmOptions { KeyLabel = true })).Message);

        IDataView rows = Generated.Dense(10, 2).View();
        IDataView hashed = _ml.Transforms.Conversion.Hash("Label", "Weight").Fit(rows).Transform(rows);
        Assert.Contains("number to predict", Assert.Throws<ArgumentOutOfRangeException>(() => Trainers.Multiclass(new PsgOptions()).Fit(hashed)).Message, StringComparison.Ordinal);
    }

    private IDataView Load(string text, DataViewSchema schema) => _ml.Data.LoadFromLibSvmFile(_folder.Write("test.svm", text), new LibSvmOptions { TrainingSchema = schema });

    /// <summary>The schema of a training file, and the same from a saved model.</summary>
    private DataViewSchema[] Schemas(string text, LibSvmOptions options)
    {
        IDataView train = _ml.Data.LoadFromLibSvmFile(_folder.Write("train.svm", text), options);
        _ml.Model.Save(_ml.BinaryClassification.Trainers.NesterovPsg().Fit(train), train.Schema, _folder.PathOf("model.zip"));
        _ml.Model.Load(_folder.PathOf("model.zip"), out DataViewSchema saved);
        return [train.Schema, saved];
    }
}
