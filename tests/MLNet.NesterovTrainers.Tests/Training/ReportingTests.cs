using Microsoft.Extensions.Logging;

namespace MLNet.NesterovTrainers.Tests.Training;

public class ReportingTests
{
    [Fact]
    public void MessagesReachTheLoggerAndTheContext()
    {
        var ml = new MLContext(1);
        List<string> toContext = [];
        ml.Log += (_, entry) => toContext.Add(entry.Message);
        var log = new ListLogger();
        ml.BinaryClassification.Trainers.NesterovPsg(new PsgOptions { Logger = log }).Fit(Generated.Dense(200, 5).View());
        Assert.Contains(log.Entries, entry => entry.Level == LogLevel.Information && entry.Text.StartsWith("Read 200 rows", StringComparison.Ordinal));
        Assert.Contains(log.Entries, entry => entry.Text.StartsWith("Converged", StringComparison.Ordinal));
        Assert.Empty(log.Warnings);
        Assert.All(log.Entries, entry => Assert.Contains(toContext, message => message.Contains("NesterovPsg", StringComparison.Ordinal) && message.EndsWith(entry.Text, StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData(NesterovMethod.Certified, 500)]
    [InlineData(NesterovMethod.Certified, 40_000)]
    [InlineData(NesterovMethod.Stochastic, 500)]
    public void EveryPassIsReportedWithTrueFigures(NesterovMethod method, int rows)
    {
        List<TrainingProgress> seen = [];
        int thread = Environment.CurrentManagedThreadId;
        TrainingReport report = Trainers.Fit(Generated.Dense(rows, 20).View(), 0.01f, 0, options =>
        {
            (options.Method, options.ConvergenceTolerance) = (method, 1e-4);
            options.Progress = new OnProgress(progress => seen.Add(Environment.CurrentManagedThreadId == thread ? progress : throw new InvalidOperationException()));
        }).Report();

        Assert.Equal(Enumerable.Range(1, report.Iterations), seen.Select(progress => progress.Iteration));
        Assert.Equal(seen.Select(progress => progress.LowerBound).Order(), seen.Select(progress => progress.LowerBound));
        Assert.All(seen, progress => Assert.True(progress.Objective >= report.LowerBound && progress.L1Regularization == 0.01f));
        Assert.True(seen.DistinctBy(progress => progress.Objective).Count() > Math.Max(1, seen.Count / 2));
        Assert.Equal((report.Objective, report.RelativeGap, report.NonZeroWeights), (seen[^1].Objective, seen[^1].RelativeGap, seen[^1].NonZeroWeights));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void RowsThatAreNotFiniteAreSkippedCountedAndWarnedAbout(bool sparse)
    {
        float[] bad = [float.NaN, float.PositiveInfinity, float.NegativeInfinity];
        Dataset data = Generated.Dense(300, 40).MapFeatures((x, i) => [.. x.Select((value, j) => i % 50 == 0 && j == i / 8 ? bad[i / 50 % 3] : sparse && j > 8 ? 0 : value)])
            .Map((row, i) => row with { Features = sparse ? Dataset.Sparse(row.Features.GetValues()) : row.Features, Weight = i == 7 ? float.NaN : 1 });
        var log = new ListLogger();
        LinearBinaryModelParameters model = Trainers.Fit(data.View(), new PsgOptions { Logger = log, ExampleWeightColumnName = "Weight" });
        Assert.Equal(7, model.Report().SkippedRows);
        Assert.Contains("Skipped 7 rows", Assert.Single(log.Warnings), StringComparison.Ordinal);
        Check.Identical(Trainers.Fit(new Dataset(data.Rows.Where((_, i) => i % 50 != 0 && i != 7)).View(), new PsgOptions()), model);
    }

    [Fact]
    public void AnotherTrainersModelHasNoReport() =>
        Assert.Null(new MLContext(1).BinaryClassification.Trainers.LinearSvm().Fit(Generated.Dense(50, 3).View()).Model.GetTrainingReport());

    [Theory]
    [InlineData(NesterovMethod.Certified)]
    [InlineData(NesterovMethod.Stochastic)]
    public void ListeningChangesNothing(NesterovMethod method) => Assert.All(Enumerable.Range(1, 30), passes =>
    {
        LinearBinaryModelParameters Fit(IProgress<TrainingProgress>? progress) => Trainers.Fit(
            Generated.Dense(500, 20).View(), 0.01f, 0, options => (options.Method, options.MaximumNumberOfIterations, options.Progress) = (method, passes, progress));

        (LinearBinaryModelParameters silent, LinearBinaryModelParameters heard) = (Fit(null), Fit(new OnProgress(_ => { })));
        Check.Identical(silent, heard);
        Assert.Equal((silent.Report().LowerBound, silent.Report().ToString()), (heard.Report().LowerBound, heard.Report().ToString()));
    });

    [Fact]
    public void EachRoundLogsOneLine()
    {
        var log = new ListLogger();
        Trainers.Fit(Generated.Dense(500, 20).View(), 0.01f, 0, options => options.Logger = log);
        string[] rounds = [.. log.Entries.Where(entry => entry.Level == LogLevel.Debug).Select(entry => entry.Text)];
        Assert.All(rounds, (line, k) => Assert.Matches($@"^Round {k + 1}: \d+ rows, \d+ columns, objective [\d.]+, bound [\d.]+, \w+\.$", line));
        Assert.EndsWith("Finish.", rounds[^1], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1, "100%")]
    [InlineData(0.996, "100%")]
    [InlineData(0.0999, "10%")]
    [InlineData(0.00123, "0.12%")]
    public void AGapIsWrittenPlainly(double gap, string expected) => Assert.Contains($"gap {expected},", new TrainingReport(new Certificate(1, 1 - gap)).ToString(), StringComparison.Ordinal);

    [Theory]
    [InlineData(NesterovMethod.Certified, 2)]
    [InlineData(NesterovMethod.Stochastic, 0)]
    public void StochasticOptionsAreNotIgnoredInSilence(NesterovMethod method, int warnings)
    {
        var log = new ListLogger();
        Trainers.Fit(Generated.Dense(100, 5).View(), new PsgOptions { Method = method, BatchSize = 4, StepScale = 2, Logger = log });
        Assert.Equal(warnings, log.Warnings.Count(warning => warning.Contains("has no effect", StringComparison.Ordinal)));
    }
}
