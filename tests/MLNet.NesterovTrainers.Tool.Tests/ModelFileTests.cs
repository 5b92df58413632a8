namespace MLNet.NesterovTrainers.Tool.Tests;

/// <summary>A model file gives back all that was saved, or is refused by name.</summary>
public sealed class ModelFileTests : IDisposable
{
    private static readonly Lazy<Model> Saved = new(() =>
    {
        LabelledTable table = Csv.Read(Samples.Customers(), []);
        return Model.Of(Learner.Fit(table, new Recipe(), []), table) with { Threshold = 0.2, CostOfMiss = 4 };
    });

    private readonly TemporaryFolder _folder = new();

    private string ModelPath => _folder.PathOf("model.json");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void ItGivesBackWhatWasSavedAndIsACard()
    {
        Model saved = Saved.Value;
        ModelFile.Save(saved, ModelPath);
        Model opened = ModelFile.Open(ModelPath);

        Assert.Equivalent(saved.Format, opened.Format, strict: true);
        Assert.Equal(saved.Summaries, opened.Summaries);
        Assert.Equal(["Yes", "No"], opened.Classes);
        Assert.Equal((0.2, 4.0), (opened.Threshold, opened.CostOfMiss));
        Assert.Equal(["fee", "plan", "since", "autopay"], opened.Format.Inputs.Select(input => input.Name));
        Assert.Equal(saved.Card.ToJson(), Scorecard.FromJson(File.ReadAllText(ModelPath)).ToJson());
    }

    [Theory]
    [InlineData("model\",\n    \"version\": 1", "model\",\n    \"version\": 2", "the later version 2")]
    [InlineData("scorecard\",\n  \"version\": 1", "scorecard\",\n  \"version\": 9", "the later version 9")]
    [InlineData("\"notes\"", "\"nodes\"", "not written by nesterov train")]
    [InlineData("\"dateOrder\"", "\"dateOrdex\"", "notes.file.inputs[2].dateOrdex is missing or wrong")]
    [InlineData("\"Dmy\"", "\"1\"", "notes.file.inputs[2].dateOrder is")]
    [InlineData("\"hasHeader\": true", "\"hasHeader\": null", "notes.file.hasHeader is")]
    [InlineData("\"rows\": 400", "\"rows\": -1", "notes.summaries[0].rows is")]
    [InlineData("\"name\": \"fee\",\n", "\"name\": \"fie\",\n", "its notes do not fit its terms")]
    [InlineData("\n}\n", "", "cut short")]
    public void DamageIsRefusedByName(string whole, string damaged, string expected)
    {
        string json = ModelFile.ToJson(Saved.Value);
        string path = _folder.Write("model.json", json.Replace(whole, damaged, StringComparison.Ordinal));
        string message = Assert.Throws<FormatException>(() => ModelFile.Open(path)).Message;
        Assert.Contains(path, message, StringComparison.Ordinal);
        Assert.Contains(expected, message, StringComparison.Ordinal);
    }

    [Fact]
    public void AColumnOfIdsIsNotCopiedIntoTheFile()
    {
        LabelledTable table = Csv.Read(Csv.Of("ticket,y", 2400, i => i % 2 == 0 ? $"T-{i},a" : ",b"), []);
        Model model = Model.Of(Learner.Fit(table, new Recipe(), []), table);
        Assert.Equal("ticket", Assert.Single(model.Format.Inputs).Name);
        Assert.DoesNotContain("T-2", ModelFile.ToJson(model), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("earlier")]
    [InlineData("")]
    public void AWriteThatFailsLeavesTheEarlierFileAndNoOther(string earlier)
    {
        string path = _folder.Write("model.json", earlier);
        Assert.Throws<IOException>(() => OutputFile.Write(path, stream =>
        {
            stream.Write(new byte[100_000]);
            throw new IOException("The disk is full.");
        }));
        Assert.Equal(earlier, File.ReadAllText(path));
        Assert.Equal([path], Directory.GetFiles(_folder.Path));
    }

    [LinuxFact]
    public void AReaderOfTheEarlierModelKeepsItWholeWhileALaterOneIsSaved()
    {
        // Only a file that is moved into place leaves the reader's bytes alone.
        string path = _folder.Write("model.json", "earlier");
        using var reader = new StreamReader(File.Open(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite));
        ModelFile.Save(Saved.Value, path);
        Assert.Equal("earlier", reader.ReadToEnd());
        Assert.Equal(ModelFile.ToJson(Saved.Value), File.ReadAllText(path));
    }

    [LinuxFact]
    public void ALinkStaysALink()
    {
        string target = _folder.Write("may.json", "earlier");
        File.CreateSymbolicLink(ModelPath, target);
        OutputFile.WriteText(ModelPath, writer => writer.Write("later"));
        Assert.Equal(("later", target), (File.ReadAllText(target), new FileInfo(ModelPath).LinkTarget));
    }
}
