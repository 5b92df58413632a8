using Microsoft.ML;
using MLNet.NesterovTrainers.Benchmarks.Comparison;
using MLNet.NesterovTrainers.TestData;

namespace MLNet.NesterovTrainers.Benchmarks.Sections;

/// <summary>Whole new processes, from a LIBSVM file to a model.</summary>
internal static class FromFile
{
    private const string LibLinearCommand = "liblinear-train";

    public static void Run()
    {
        Table.Start("From a plain file to the SVM, in a new process", "data", "MB", "ours", $"{LibLinearCommand} -s 3", "ratio", "our empty process");
        foreach (BenchmarkProblem problem in BenchmarkProblem.Of("a9a", "reuters", "movie_polarity", "fine_foods", "covtype").Where(problem => problem.L1 == 0 && Command.IsInstalled(LibLinearCommand)))
        {
            using var file = new LibSvmCopy(problem.Data);
            double[] times = Clock.Compare(
                _ => FreshProcess.Run([nameof(FromFile), "train", file.Path]),
                _ => Command.Run(LibLinearCommand, "-q", "-s", "3", file.Path, file.ModelPath),
                _ => FreshProcess.Run([nameof(FromFile), "nothing"]));
            Table.Row(problem.Set, new FileInfo(file.Path).Length / 1e6, times[0], times[1], Table.Ratio(times[1] / times[0]), times[2]);
        }

        Table.Start("The first fit of 5,000 cached rows in a process, and the second", "first", "second");
        double[][] runs = [.. Enumerable.Range(0, 9).Select(_ => FreshProcess.Run([nameof(FromFile), "first"]))];
        Table.Row(runs.Select(run => run[0]).Median(), runs.Select(run => run[1]).Median());

        Table.Start("heart_scale with one more index: the rise of resident memory, MB", "index", "Fit", "FitPath");
        foreach (int power in new[] { 24, 28 })
        {
            using var file = new LibSvmCopy(SharedData.Load("heart_scale"));
            File.AppendAllText(file.Path, $"1 {1 << power}:1\n");
            Table.Row($"2^{power}", FreshProcess.Run([nameof(FromFile), "fit", file.Path])[0], FreshProcess.Run([nameof(FromFile), "path", file.Path])[0]);
        }
    }

    public static double[] Serve(string[] arguments) => arguments[0] switch
    {
        "nothing" => [0],
        "train" => [Train(arguments[1])],
        "first" => FitTwice(),
        _ => [FreshProcess.PeakMemory(() => FitSparse(arguments[1], arguments[0] == "path")).Megabytes],
    };

    private static double Train(string path)
    {
        var ml = new MLContext(1);
        return ml.BinaryClassification.Trainers.NesterovPsg().Fit(ml.Data.LoadFromLibSvmFile(path)).Model.Bias;
    }

    private static double[] FitTwice()
    {
        IDataView view = Generated.Dense(5000, 20).Cached(new MLContext(1));
        return [.. Enumerable.Range(0, 2).Select(_ => Clock.Time(() => Trainers.Fit(view, new NesterovPsgTrainer.Options())).Milliseconds)];
    }

    private static object FitSparse(string path, bool wholePath)
    {
        var ml = new MLContext(1);
        (IDataView data, NesterovSrsgTrainer trainer) = (ml.Data.LoadFromLibSvmFile(path), ml.BinaryClassification.Trainers.NesterovSrsg());
        return (wholePath ? trainer.FitPath(data)[^1].Transformer : trainer.Fit(data)).GetNonZeroWeights(data.Schema);
    }
}
