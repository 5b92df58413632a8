using Microsoft.ML;
using Microsoft.ML.Trainers;
using MLNet.NesterovTrainers.TestData;

namespace MLNet.NesterovTrainers.Benchmarks.Sections;

/// <summary>How time and memory follow the threads and the rows.</summary>
internal static class Scaling
{
    private const int SmallRows = 100_000;

    public static void Threads()
    {
        Table.Start("Threads", "problem", "1 thread", "2 threads", "speed-up", "same weights on 1, 2, 8");
        foreach (BenchmarkProblem problem in BenchmarkProblem.Of("a9a", "reuters", "covtype", "Fashion-MNIST")
            .Select(problem => problem.Set == "covtype" && problem.L1 > 0 ? new("covtype", 0.001f) : problem))
        {
            _ = problem.View;
            CompareThreads(problem.Name, problem.Fit);
        }

        foreach (BenchmarkProblem problem in BenchmarkProblem.Of("a9a", "movie_polarity")
            .Where(problem => problem.L1 == 0))
        {
            IDataView view = problem.View;
            CompareThreads($"{problem.Set}, PSG with BestScore", configure => Trainers.Fit(
                view, Psg(configure + (options => options.RegularizationSearch = RegularizationSearch.BestScore))));
            CompareThreads(
                $"{problem.Set}, PSG with probabilities",
                configure => Trainers.FitWithProbabilities(view, Psg(configure)).SubModel);
        }

        foreach (BenchmarkProblem problem in BenchmarkProblem.Of(BenchmarkProblem.Texts))
        {
            IDataView view = BenchmarkProblem.Featurised(problem.Set);
            CompareThreads(
                $"{problem.Set}, PSG after FeaturizeText, uncached", configure => Trainers.Fit(view, Psg(configure)));
        }
    }

    public static void Rows()
    {
        Table.Start(
            "Ten times the rows (generated, default options)",
            "data", "trainer", "100,000 rows", "1,000,000 rows", "ratio", "values, MB", "peak MB", "more bytes per row",
            "managed KB, 100,000 rows", "managed KB, 1,000,000 rows");
        foreach (string kind in new[] { "dense", "sparse" })
        {
            (IDataView small, Dataset large) =
                (Generate(kind, SmallRows).Cached(new MLContext(1)), Generate(kind, 10 * SmallRows));
            IDataView largeView = large.Cached(new MLContext(1));
            foreach (string trainer in new[] { "SRSG", "PSG" })
            {
                double[] times = Clock.Compare(
                    seed => Fit(small, trainer, seed), seed => Fit(largeView, trainer, seed));
                double values = large.ValueCount * (kind == "dense" ? 4 : 8) / 1e6;
                double peak = FreshProcess.Run([nameof(Scaling), kind, trainer])[0];
                Table.Row(
                    kind == "dense" ? "100 dense" : "40 of 2^16", trainer,
                    times[0], times[1], Table.Ratio(times[1] / times[0]),
                    values, peak, (peak - values) * 1e6 / large.Rows.Count,
                    $"{Allocated(small, trainer):N0}", $"{Allocated(largeView, trainer):N0}");
            }
        }
    }

    public static double[] Serve(string[] arguments)
    {
        IDataView view = Generate(arguments[0], 10 * SmallRows).Cached(new MLContext(1));
        return [FreshProcess.PeakMemory(() => Fit(view, arguments[1], 1)).Megabytes];
    }

    private static NesterovPsgTrainer.Options Psg(Action<NesterovTrainerOptions> configure)
    {
        var options = new NesterovPsgTrainer.Options();
        configure(options);
        return options;
    }

    private static void CompareThreads(
        string name, Func<Action<NesterovTrainerOptions>, LinearBinaryModelParameters> fit)
    {
        IReadOnlyList<float> Weights(int threads, int seed) =>
            fit(options => (options.NumberOfThreads, options.Seed) = (threads, seed)).Weights;

        double[] times = Clock.Compare(seed => Weights(1, seed), seed => Weights(2, seed));
        Table.Row(
            name,
            times[0],
            times[1],
            Table.Ratio(times[0] / times[1]),
            Weights(1, 1).SequenceEqual(Weights(2, 1)) && Weights(1, 1).SequenceEqual(Weights(8, 1)) ? "yes" : "NO");
    }

    private static Dataset Generate(string kind, int rows) =>
        kind == "dense" ? Generated.Dense(rows, 100) : Generated.Sparse(rows, 1 << 16, 40);

    private static TrainingReport Fit(IDataView view, string trainer, int seed) =>
        Trainers.Fit(view, trainer == "SRSG"
            ? new NesterovSrsgTrainer.Options { Seed = seed }
            : new NesterovPsgTrainer.Options { Seed = seed }).Report();

    private static long Allocated(IDataView view, string trainer)
    {
        long before = GC.GetTotalAllocatedBytes(precise: true);
        Fit(view, trainer, 1);
        return (GC.GetTotalAllocatedBytes(precise: true) - before) / 1000;
    }
}
