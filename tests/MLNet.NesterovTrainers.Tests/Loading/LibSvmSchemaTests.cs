namespace MLNet.NesterovTrainers.Tests.Loading;

/// <summary>The names of the features, and labels of more than two classes.</summary>
public sealed class LibSvmSchemaTests : IDisposable
{
    private const string ThreeClasses = "7 1:1\n-2 2:1\n3.5 3:1\n7 1:2";

    private readonly TemporaryFolder _folder = new();
    private readonly MLContext _ml = new(1);

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(3, false)]
    [InlineData(3, true)]
    [InlineData(100_000, false)]
    public void AFeatureIsNamedByItsNumberInTheFile(int number, bool zeroBased)
    {
        IDataView data = Load($"1 {number}:1\n-1 {number}:-1\n1 {number}:2\n-1 {number}:-2", new LibSvmOptions { ZeroBased = zeroBased });
        ITransformer model = _ml.Transforms.NormalizeMinMax("Features").Append(_ml.BinaryClassification.Trainers.NesterovSrsg()).Fit(data);
        using var stream = new MemoryStream();
        _ml.Model.Save(model, data.Schema, stream);
        ITransformer loaded = _ml.Model.Load(stream, out DataViewSchema schema);
        Assert.All([model.GetNonZeroWeights(data.Schema), loaded.GetNonZeroWeights(schema)], weights =>
            Assert.Equal([($"{number}", zeroBased ? number : number - 1)], weights.Select(weight => (weight.Name, weight.Index))));
    }

    [Fact]
    public void AWideFileNamesOnlyWhatItHasAndNumbersTheRestLikewise()
    {
        const int Last = 1 << 28;
        IDataView data = Load($"1 {Last}:1\n-1 5:1");
        VBuffer<ReadOnlyMemory<char>> names = default;
        data.Schema["Features"].GetSlotNames(ref names);
        Assert.Equal(["5", $"{Last}"], names.GetValues().ToArray().Select(name => name.ToString()));
        ITransformer model = _ml.BinaryClassification.Trainers.NesterovPsg().Fit(data);
        Assert.Equal([$"{Last}", "5"], model.GetNonZeroWeights(Load("1 9:1", new LibSvmOptions { TrainingSchema = data.Schema }).Schema).Select(weight => weight.Name).Order());
    }

    [Fact]
    public void KeysFollowTheLabelsAndATestFileGetsTheSameOnes()
    {
        IDataView train = Load(ThreeClasses, new LibSvmOptions { KeyLabel = true });
        Assert.Equal([3u, 1u, 2u, 3u], train.GetColumn<uint>("Label"));
        Assert.Equal([7f, -2f, 3.5f, 7f], _ml.Transforms.Conversion.MapKeyToValue("Label").Fit(train).Transform(train).GetColumn<float>("Label"));

        var forTest = new LibSvmOptions { TrainingSchema = train.Schema };
        IDataView test = Load("7 1:1\n3.5", forTest);
        Assert.Equal([3u, 2u], test.GetColumn<uint>("Label"));
        Assert.Equal(train.Schema.Select(column => column.Type), test.Schema.Select(column => column.Type));
        Assert.Contains("line 2: the label 4 is not a class", Assert.Throws<FormatException>(() => Load("7\n4", forTest)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void OneClassCanBePickedAgainstTheRest()
    {
        Assert.Equal([false, false, true, false], Load(ThreeClasses, new LibSvmOptions { PositiveLabel = 3.5 }).GetColumn<bool>("Label"));
        Assert.Contains("PositiveLabel is 9", Assert.Throws<FormatException>(() => Load(ThreeClasses, new LibSvmOptions { PositiveLabel = 9 })).Message, StringComparison.Ordinal);
        Assert.Throws<ArgumentOutOfRangeException>(() => Load(ThreeClasses, new LibSvmOptions { PositiveLabel = 7, KeyLabel = true }));
    }

    [Fact]
    public void LabelsThatAFloatCannotTellApartAreRefused() =>
        Assert.Contains("too many digits", Assert.Throws<FormatException>(() => Load("16777216\n16777217", new LibSvmOptions { KeyLabel = true })).Message, StringComparison.Ordinal);

    private IDataView Load(string text, LibSvmOptions? options = null) => _ml.Data.LoadFromLibSvmFile(_folder.Write(Path.GetRandomFileName(), text), options);
}
