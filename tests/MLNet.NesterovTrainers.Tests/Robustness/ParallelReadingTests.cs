using MLNet.NesterovTrainers.Interop;

namespace MLNet.NesterovTrainers.Tests.Robustness;

public sealed class ParallelReadingTests : IDisposable
{
    private static readonly Dataset Data = Generated.Dense(5000, 6);

    private readonly MLContext _ml = new(1);
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void TransformsRunOnSeveralThreadsAndGiveTheSameModelFromOneRead()
    {
        RowsView source = Data.Map((row, i) => row with { Weight = i % 7 }).View();
        IDataView view = Transformed(source);
        int opened = source.CursorsOpened;
        Assert.True(ViewKinds.GainsFromParallelCursors(view));
        Check.Identical(Fit(view, threads: 1), Fit(view, threads: 4));
        Assert.Equal((opened + 2, opened + 2), (source.CursorsOpened, source.CursorsClosed));
    }

    [Fact]
    public void ATextFileGivesTheSameModelOnAnyThreads()
    {
        string path = _folder.Write("rows.tsv", string.Concat(Data.Rows.Select(row => FormattableString.Invariant($"{row.Label}\t1\t{row.Features.GetValues()[0]}\t{row.Features.GetValues()[1]}\n"))));
        IDataView view = _ml.Data.LoadFromTextFile(path, [new("Label", DataKind.Boolean, 0), new("Weight", DataKind.Single, 1), new TextLoader.Column("Features", DataKind.Single, 2, 3)]);
        Assert.True(ViewKinds.GainsFromParallelCursors(view));
        Check.Identical(Fit(view, threads: 1), Fit(view, threads: 4));
    }

    [Fact]
    public void CodeThatMayRaceStaysOnOneThread()
    {
        IDataView mapped = _ml.Transforms.CustomMapping<Flag, Flag>((input, output) => output.Label = input.Label, null).Fit(Data.View()).Transform(Data.View());
        IDataView svmLight = _ml.Data.LoadFromSvmLightFile(_folder.Write("rows.svm", "1 1:1\n-1 2:1\n"));
        Assert.All([Transformed(mapped), Transformed(svmLight), Data.View()], view => Assert.False(ViewKinds.GainsFromParallelCursors(view)));
    }

    [Fact]
    public void ATopicModelStaysOnOneThreadAndARowClassNameDecidesNothing()
    {
        IDataView reviews = _ml.Data.LoadFromEnumerable(Integration.Reviews.All.Select(review => new CustomerReview(review.Label, review.Text)).ToArray());
        IDataView words = _ml.Transforms.Text.FeaturizeText("Features", "Text").Fit(reviews).Transform(reviews);
        Assert.True(ViewKinds.GainsFromParallelCursors(words));

        var topics = _ml.Transforms.Text.ProduceWordBags("Features", "Text").Append(_ml.Transforms.Text.LatentDirichletAllocation("Features", numberOfTopics: 2, maximumNumberOfIterations: 2));
        Assert.False(ViewKinds.GainsFromParallelCursors(topics.Fit(reviews).Transform(reviews)));
    }

    [Fact]
    public void OurErrorAboutARowIsNotReplacedByTheSplitters() => Assert.All(Enumerable.Range(0, 100), run =>
    {
        var source = new RowsView(Data.Width, 1_000_000, i => Data.Rows[(int)(i % 1000)] with { Weight = i == 7 * run ? -1 : 1 });
        Assert.StartsWith($"Row {7 * run} ", Assert.Throws<InvalidOperationException>(() => Fit(Transformed(source), threads: 2)).Message, StringComparison.Ordinal);
    });

    [Fact]
    public void FaultsArriveAsTheyDoFromOneCursor()
    {
        var thrown = new TimeoutException();
        var failing = new RowsView(Data.Width, Data.Rows.Count, i => i == 3000 ? throw thrown : Data.Rows[(int)i]);
        Assert.Same(thrown, Record.Exception(() => Fit(Transformed(failing), threads: 4)));
        Assert.Equal(failing.CursorsOpened, failing.CursorsClosed);

        IDataView negative = Transformed(Data.Map((row, i) => row with { Weight = i >= 1234 ? -1 : i % 2 }).View());
        Assert.StartsWith("Row 1234 ", Assert.Throws<InvalidOperationException>(() => Fit(negative, threads: 4)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void CancellingEndsAnEndlessSource()
    {
        using var cancellation = new CancellationTokenSource();
        var endless = new RowsView(Data.Width, long.MaxValue, i =>
        {
            if (i == 2000)
            {
                cancellation.Cancel();
            }

            return Data.Rows[(int)(i % 1000)];
        });
        Assert.Throws<OperationCanceledException>(() => Trainers.Fit(Transformed(endless), new PsgOptions { NumberOfThreads = 4, CancellationToken = cancellation.Token }));
        Assert.Equal(endless.CursorsOpened, endless.CursorsClosed);
    }

    private static LinearBinaryModelParameters Fit(IDataView view, int threads) => Trainers.Fit(view, new PsgOptions { NumberOfThreads = threads, ExampleWeightColumnName = "Weight" });

    private IDataView Transformed(IDataView view) => _ml.Transforms.Concatenate("Features", "Features", "Features").Append(_ml.Transforms.NormalizeLpNorm("Features")).Fit(view).Transform(view);

    private sealed record CustomerReview(bool Label, string Text);

    private sealed class Flag
    {
        public bool Label { get; set; }
    }
}
