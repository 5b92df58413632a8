namespace MLNet.NesterovTrainers.Tool.Tests;

/// <summary>The table example, from its command line to its files.</summary>
public sealed class CsvExampleTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void ItWritesTheModelInEveryFormAndItsCurves()
    {
        string[] files = FilesWrittenFor(Csv.Of("x,y", 60, i => $"{i % 10},{(i % 10 > 6 ? "yes" : "no")}"));
        Assert.Equal(Exports.FileNames.Concat(["curves.png", "table-model.zip"]).Order(), files.Order());
    }

    [Fact]
    public void AFreeTextGivesAModelAndAPlotOfItsWords()
    {
        string RowOf(int i) => i % 2 == 0 ? $"send my money back {i},yes" : i % 3 == 0 ? ",no" : $"all is well {i},no";
        string[] files = FilesWrittenFor(Csv.Of("note,y", 60, RowOf));
        Assert.Contains("table-model.zip", files);
        Assert.Contains("curves.png", files);
    }

    private string[] FilesWrittenFor(string csv)
    {
        var terminal = new Terminal(Stream.Null, TextWriter.Null, TextWriter.Null);
        Assert.Equal(0, new CsvExample(terminal, () => csv, _folder.Path).Run([]));
        return [.. new DirectoryInfo(_folder.Path).GetFiles().Select(file => file.Name)];
    }
}
