using System.Runtime.Versioning;
using MLNet.NesterovTrainers.Data;

namespace MLNet.NesterovTrainers.Tests.Robustness;

public sealed class SpillTests : IDisposable
{
    private static readonly Dataset Data = new(Generated.Dense(30_000, 20).Rows.OrderByDescending(row => row.Label));

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(500_000, true)]
    [InlineData(50_000_000, false)]
    public void SortedRowsPastTheBudgetAreReadOnceAndConverge(long budget, bool spills)
    {
        var log = new ListLogger();
        RowsView view = Data.View();
        Check.Converged(Data, Trainers.Fit(view, new SrsgOptions { MemoryBudgetInBytes = budget, TemporaryDirectory = _folder.Path, Logger = log }));
        Assert.Equal(1, view.CursorsOpened);
        Assert.Equal(spills, log.Entries.Any(entry => entry.Text.Contains("temporary file", StringComparison.Ordinal)));
        Assert.Empty(Directory.GetFileSystemEntries(_folder.Path));
    }

    [Fact]
    public void RowsLongerThanAPageSpillToo()
    {
        IDataView view = Generated.Dense(12, 100_000).View();
        Check.Identical(Trainers.Fit(view, new PsgOptions()), Trainers.Fit(view, new PsgOptions { MemoryBudgetInBytes = 1 }));
    }

    // A file without a name is removed by the system when its process dies, however that happens.
    [LinuxFact]
    [SupportedOSPlatform("linux")]
    public void TheFileIsPrivateHasNoNameAndIsClosedHoweverTheFitEnds()
    {
        using var cancellation = new CancellationTokenSource();
        Action[] endings = [() => { }, () => throw new TimeoutException(), cancellation.Cancel];
        Type?[] outcomes = Array.ConvertAll(endings, ending =>
        {
            Exception? error = Record.Exception(() => Trainers.Fit(Data.View(), new PsgOptions
            {
                MemoryBudgetInBytes = 1,
                TemporaryDirectory = _folder.Path,
                CancellationToken = cancellation.Token,
                Progress = new OnProgress(_ =>
                {
                    Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(Assert.Single(OpenFiles())));
                    Assert.Empty(Directory.GetFileSystemEntries(_folder.Path));
                    ending();
                }),
            }));
            Assert.Empty(OpenFiles());
            return error?.GetType();
        });
        Assert.Equal([null, typeof(TimeoutException), typeof(OperationCanceledException)], outcomes);
    }

    [LinuxFact]
    public void AFullDiskGetsAClearError()
    {
        using var file = new SpillFile(new FileStream("/dev/full", FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0), "the-folder");
        Assert.Matches("'the-folder'.*disk is full.*TemporaryDirectory", Assert.Throws<IOException>(() => file.Append(new float[100])).Message);
    }

    [Fact]
    public void ALimitOnFileSizesGetsTheSameRemedies()
    {
        using var file = new SpillFile(File.Create(_folder.PathOf("rows")), "the-folder", mostBytes: 500);
        file.Append(new float[100]);
        Assert.Matches("'the-folder'.*500 bytes.*TemporaryDirectory", Assert.Throws<IOException>(() => file.Append(new float[100])).Message);
    }

    [Fact]
    public void TheContextsFolderIsTheDefault()
    {
        var ml = new MLContext(1);
        NesterovPsgTrainer trainer = ml.BinaryClassification.Trainers.NesterovPsg(new PsgOptions { MemoryBudgetInBytes = 1 });
        ml.TempFilePath = _folder.PathOf("missing");
        Assert.Contains(ml.TempFilePath, Assert.Throws<IOException>(() => trainer.Fit(Data.View())).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void FitsThatShareABudgetStayWithinItTogetherAndGiveItBack()
    {
        var budget = new MemoryBudget(1000);
        using var second = new RowStore(budget, _folder.Path);
        using (var first = new RowStore(budget, _folder.Path))
        {
            Assert.Equal((true, false, true), (first.TryAllocate(200, out _), second.TryAllocate(200, out _), second.TryAllocate(40, out _)));
        }

        Assert.Equal(840, budget.FreeBytes);
    }

    [Fact]
    public void TheMemoryOfAPathFollowsItsModelsAndNotTheWidth()
    {
        const int Width = 1 << 28;
        Dataset wide = Generated.Dense(200, 5).Map((row, _) => row with { Features = new VBuffer<float>(Width, 5, [.. row.Features.DenseValues()], [0, 1, 2, 3, Width - 1]) });
        long before = GC.GetAllocatedBytesForCurrentThread();
        IReadOnlyList<RegularizationPathPoint> path = new MLContext(1).BinaryClassification.Trainers.NesterovSrsg().FitPath(wide.View());
        Assert.Contains(path[^1].Transformer.GetNonZeroWeights(wide.View().Schema), weight => weight.Index == Width - 1);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 20_000_000);
    }

    [Fact]
    public void AMissingFolderGetsAClearError() => Assert.Contains(
        _folder.PathOf("missing"),
        Assert.Throws<IOException>(() => Trainers.Fit(Data.View(), new PsgOptions { MemoryBudgetInBytes = 1, TemporaryDirectory = _folder.PathOf("missing") })).Message,
        StringComparison.Ordinal);

    private string[] OpenFiles() => [.. Directory.GetFiles("/proc/self/fd").Where(link => new FileInfo(link).LinkTarget?.StartsWith(_folder.Path, StringComparison.Ordinal) == true)];
}
