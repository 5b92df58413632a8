using MLNet.NesterovTrainers.Tables;
using MLNet.NesterovTrainers.Tests.Tables;

namespace MLNet.NesterovTrainers.Tests.Pairs;

/// <summary>The search's options, and awkward input.</summary>
public class SearchOptionTests
{
    private static readonly Dataset Crossed = Draw.Normals(1, 1000, 4, Draw.Crossed);

    [Fact]
    public void ItIsOffByDefault() => Assert.Empty(Draw.Found(Crossed.View(), new FeaturizeTableOptions()));

    [Fact]
    public void BadOptionsAreRefused()
    {
        Assert.Throws<ArgumentOutOfRangeException>(() => Draw.Featurizer(new() { MaximumNumberOfPairs = -1 }));
        Assert.Throws<ArgumentOutOfRangeException>(() => Draw.Featurizer(new() { NumberOfThreads = 0 }));
    }

    [Fact]
    public void ItNeedsALabel()
    {
        var options = new FeaturizeTableOptions { MaximumNumberOfPairs = 5, LabelColumnName = "Churned" };

        Exception error = Assert.Throws<ArgumentOutOfRangeException>(() => Draw.Found(Crossed.View(), options));

        Assert.Contains("'Churned'", error.Message);
    }

    [Theory]
    [InlineData(float.NaN, "no row")]
    [InlineData(1, "different numbers")]
    public void TheLabelMustHaveClasses(float step, string message)
    {
        IDataView view = Draw.View(Enumerable.Range(0, 300).Select(i => new Measured(i % 7, i * step)));

        Assert.Contains(
            message, Assert.Throws<InvalidOperationException>(() => Draw.Found(view, null, "Size")).Message);
    }

    [Fact]
    public void OneRowOneClassOrConstantColumnsGiveNoTerm()
    {
        Assert.Empty(Draw.Found(new Dataset(Crossed.Rows.Take(1)).View()));
        Assert.Empty(Draw.Found(new Dataset(Crossed.Rows.Where(row => row.Label)).View()));
        Assert.Empty(Draw.Found(Crossed.MapFeatures((_, _) => [1, float.NaN]).View()));
    }

    [Theory]
    [InlineData(1e-20f)]
    [InlineData(1e20f)]
    public void UnitsAndTheOrderOfRowsDoNotMatter(float unit)
    {
        var sorted = new Dataset(Crossed.MapFeatures((x, _) =>
            Array.ConvertAll(x, value => value * unit)).Rows.OrderBy(row => row.Label));

        Assert.Equal(["Features.0 Features.1"], Draw.Found(sorted.View()).Select(Draw.InputsOf).Distinct());
    }

    [Fact]
    public void ThreadsDoNotChangeTheTerms()
    {
        IDataView view = new MixedTable(1, 4000, wild: true).View;
        string[] Lines(int threads) =>
            TermLines.Write(
                Draw.Terms(view, new() { MaximumNumberOfPairs = 50, NumberOfThreads = threads }, MixedTable.Inputs));

        Assert.Contains("flag int", Draw.Found(view, null, MixedTable.Inputs).Select(Draw.InputsOf));
        Assert.Equal(Lines(1), Lines(5));
    }

    [Fact]
    public void TheRowsAreReadOnce()
    {
        int reads = 0;
        var view = new RowsView(4, Crossed.Rows.Count, index =>
        {
            reads++;
            return Crossed.Rows[(int)index];
        });

        Assert.NotEmpty(Draw.Found(view));
        Assert.Equal(Crossed.Rows.Count, reads);
    }

    [Fact]
    public void ProgressRisesFromZeroToOneOnTheCallingThread()
    {
        List<(double Share, int Thread)> reports = [];
        var progress = new OnShare(share => reports.Add((share, Environment.CurrentManagedThreadId)));

        Draw.Found(Crossed.View(), new() { MaximumNumberOfPairs = 50, Progress = progress });

        double[] shares = [.. reports.Select(report => report.Share)];
        Assert.Equal(shares.Distinct().Order(), shares);
        Assert.True(shares is [0, _, .., 1]);
        Assert.All(reports, report => Assert.Equal(Environment.CurrentManagedThreadId, report.Thread));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void ItStopsAtTheReportThatCancelsIt(int cancelAt)
    {
        using var source = new CancellationTokenSource();
        int reports = 0;
        var progress = new OnShare(_ =>
        {
            if (++reports == cancelAt)
            {
                source.Cancel();
            }
        });
        var options = new FeaturizeTableOptions
        {
            MaximumNumberOfPairs = 50,
            Progress = progress,
            CancellationToken = source.Token,
        };

        Assert.Throws<OperationCanceledException>(() => Draw.Found(Crossed.View(), options));
        Assert.Equal(cancelAt, reports);
    }

    private sealed record Measured(float Size, float Label);

    private sealed class OnShare(Action<double> handle) : IProgress<double>
    {
        public void Report(double value) => handle(value);
    }
}
