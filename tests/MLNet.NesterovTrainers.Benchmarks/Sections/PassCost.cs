using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using MLNet.NesterovTrainers.TestData;

namespace MLNet.NesterovTrainers.Benchmarks.Sections;

/// <summary>Fits and stochastic passes, against a plain cursor pass and a LinearSvm pass.</summary>
internal static class PassCost
{
    private const int Passes = 5;

    public static void Run()
    {
        Table.Start("Passes", "problem", "cursor pass", "default fit", "in cursor passes", "stochastic pass", "LinearSvm pass");
        foreach (BenchmarkProblem problem in BenchmarkProblem.Of("a9a", "reuters", "covtype", "Fashion-MNIST"))
        {
            IDataView view = problem.View;
            double[] times = Clock.Compare(_ => ReadAll(view), seed => problem.Fit(options => options.Seed = seed));
            double[] passes = Clock.Compare(
                seed => problem.Fit(options =>
                    (options.Method, options.MaximumNumberOfIterations, options.ConvergenceTolerance, options.NumberOfThreads, options.Seed) = (NesterovMethod.Stochastic, Passes, 0, 1, seed)),
                seed => new MLContext(seed).BinaryClassification.Trainers.LinearSvm(new LinearSvmTrainer.Options { Lambda = 1f / problem.Data.Rows.Count, NumberOfIterations = Passes }).Fit(view));
            Table.Row(problem.Name, times[0], times[1], times[1] / times[0], passes[0] / Passes, passes[1] / Passes);
        }

        Table.Start("A stochastic PSG pass on 100,000 generated rows of 40 values", "features", "time");
        foreach (int bits in new[] { 12, 16, 20 })
        {
            IDataView view = Generated.Sparse(100_000, 1 << bits, 40).Cached(new MLContext(1));
            double[] times = Clock.Compare(seed => Trainers.Fit(
                view, new NesterovPsgTrainer.Options { Method = NesterovMethod.Stochastic, MaximumNumberOfIterations = Passes, ConvergenceTolerance = 0, NumberOfThreads = 1, Seed = seed }));
            Table.Row($"2^{bits}", times[0] / Passes);
        }
    }

    private static long ReadAll(IDataView view)
    {
        using DataViewRowCursor cursor = view.GetRowCursor([view.Schema["Label"], view.Schema["Features"]]);
        ValueGetter<bool> getLabel = cursor.GetGetter<bool>(view.Schema["Label"]);
        ValueGetter<VBuffer<float>> getFeatures = cursor.GetGetter<VBuffer<float>>(view.Schema["Features"]);
        (bool label, VBuffer<float> features, long rows) = (false, default, 0);
        for (; cursor.MoveNext(); rows++)
        {
            getLabel(ref label);
            getFeatures(ref features);
        }

        return rows;
    }
}
