namespace MLNet.NesterovTrainers.Tool.Tests;

/// <summary>--report shows the figures and the notes of the command that wrote it.</summary>
public sealed class ReportOptionTests : IDisposable
{
    private readonly Workspace _space = new();

    public void Dispose() => _space.Dispose();

    [Theory]
    [InlineData(FileLayout.Table, "")]
    [InlineData(FileLayout.Table, "--l1 100")]
    [InlineData(FileLayout.Lines, "")]
    [InlineData(FileLayout.LibSvm, "--cost-of-miss 3")]
    internal void BothCommandsWriteOneForEachKindOfFile(FileLayout layout, string options)
    {
        string text = new[] { Samples.Customers(100), Samples.Messages(), Samples.Vectors() }[(int)layout];
        string rows = _space.Write("rows", text);
        string[] words = options.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        AssertReportsWhatItPrints(["train", rows, "--output", _space.ModelPath, .. words]);
        AssertReportsWhatItPrints("evaluate", _space.ModelPath, rows);

        // One row has only one class, and no spread in any column.
        string oneRow = string.Join('\n', text.Split('\n')[..(layout == FileLayout.Table ? 2 : 1)]);
        AssertReportsWhatItPrints("evaluate", _space.ModelPath, _space.Write("one", oneRow));
    }

    [Fact]
    public void AWarningOfChangedRowsIsInIt()
    {
        _space.Train(Samples.Customers());
        string later = Samples.Customers(3000).Replace("monthly", "weekly", StringComparison.Ordinal);
        string page = AssertReportsWhatItPrints("evaluate", _space.ModelPath, _space.Write("later.csv", later));
        Assert.Contains("has an unseen category", page, StringComparison.Ordinal);
    }

    [Fact]
    public void ThePlotsCountTheRowsOfEveryBatch()
    {
        _space.Train(Csv.Of("kind,y", 40, i => i % 2 == 0 ? "a,yes" : "b,no"));

        // The first batch has no row of kind b.
        string later = Csv.Of("kind,y", Batch.MostRows + 123, i => i < Batch.MostRows ? "a,yes" : "b,no");
        string page = AssertReportsWhatItPrints("evaluate", _space.ModelPath, _space.Write("later.csv", later));
        Assert.Contains("123 rows", page, StringComparison.Ordinal);
    }

    private string AssertReportsWhatItPrints(params string[] arguments)
    {
        string path = _space.PathOf("report.html");
        File.Delete(path);
        Ran ran = Workspace.Succeeded(Workspace.Run([.. arguments, "--report", path]));
        string page = File.ReadAllText(path);
        string judged = ran.Lines.Single(line => line.StartsWith("Judged on", StringComparison.Ordinal));
        Assert.Contains(judged, page, StringComparison.Ordinal);
        return page;
    }
}
