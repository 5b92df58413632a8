using MLNet.NesterovTrainers.TestData;

namespace MLNet.NesterovTrainers.Benchmarks.Sections;

/// <summary>Training from the temporary file.</summary>
internal static class Spilling
{
    private const long HeapLimit = 1L << 30;

    public static void Run()
    {
        Table.Start("All rows on disk, in the page cache", "problem", "in memory", "spilled", "ratio");
        foreach (BenchmarkProblem problem in BenchmarkProblem.Of("covtype", "Fashion-MNIST", "generated"))
        {
            _ = problem.View;
            double[] times = Clock.Compare(seed => problem.Fit(options => options.Seed = seed), seed => problem.Fit(options => (options.Seed, options.MemoryBudgetInBytes) = (seed, 1)));
            Table.Row(problem.Name, times[0], times[1], Table.Ratio(times[1] / times[0]));
        }

        Table.Start("Generated streams under a 1 GB heap limit, default SRSG", "data", "non-zeros", "GB", "result", "gap", "seconds", "of them generating", "peak MB");
        foreach (string kind in new[] { "sparse", "dense" })
        {
            double[] run = FreshProcess.Run([nameof(Spilling), kind], HeapLimit);
            Table.Row(
                kind == "dense" ? "2,200,000 × 1,000 dense" : "2,400,000 × 2^18 sparse", $"{run[0]:N0}", run[0] * (kind == "dense" ? 4 : 8) / 1e9,
                (StopReason)run[1], Table.Percent(run[2]), run[3], run[4], run[5]);
        }
    }

    public static double[] Serve(string[] arguments)
    {
        (long values, double generating) = (0, 0);
        LabelledRow Count(Func<LabelledRow> generate)
        {
            (double milliseconds, LabelledRow row) = Clock.Time(generate);
            (values, generating) = (values + row.Features.GetValues().Length, generating + milliseconds);
            return row;
        }

        RowsView view = arguments[0] == "dense"
            ? new RowsView(1000, 2_200_000, index => Count(() => Generated.DenseRow(index, 1000)))
            : new RowsView(1 << 18, 2_400_000, index => Count(() => Generated.SparseRow(index, 1 << 18, 250)));
        (double megabytes, (double time, TrainingReport report)) = FreshProcess.PeakMemory(() => Clock.Time(() => Trainers.Fit(view, new NesterovSrsgTrainer.Options()).Report()));
        return [values, (double)report.StopReason, report.RelativeGap, time / 1000, generating / 1000, megabytes];
    }
}
