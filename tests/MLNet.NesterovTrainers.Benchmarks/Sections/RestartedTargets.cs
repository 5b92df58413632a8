using System.Diagnostics;
using Microsoft.ML;
using Microsoft.ML.Trainers;
using MLNet.NesterovTrainers.TestData;

namespace MLNet.NesterovTrainers.Benchmarks.Sections;

/// <summary>The restarted method against the known optima, and against the paper's method in time and in AUC.</summary>
internal static class RestartedTargets
{
    private const int Passes = 100;
    private const int Seeds = 3;

    // The process's clock ticks about every 10 ms, so a quick fit is repeated for at least this long.
    private const double LeastMilliseconds = 300;

    /// <param name="filters">Parts of the names of the problems to run. With any, the suite is left out.</param>
    public static void Run(string[] filters)
    {
        Optimum[] optima = Matching(filters);
        ShowDistances(optima);
        ShowTimes([.. optima.Where(optimum => optimum.Bias).DistinctBy(optimum => (optimum.File, optimum.L1 > 0))]);
        if (filters.Length == 0)
        {
            SuiteAccuracy.CompareMethods();
        }
    }

    public static Optimum[] Matching(string[] filters) =>
    [
        .. SharedData.Optima().Where(optimum =>
            filters.Length == 0 || filters.Any(part => optimum.ToString().Contains(part, StringComparison.Ordinal))),
    ];

    /// <summary>How far a model is above the optimum. The test data's code measures it, and not the trainer.</summary>
    private static double Excess(Optimum optimum, LinearBinaryModelParameters model) =>
        (SharedData.Load(optimum.File).Objective(model, optimum.L1, optimum.L2) / optimum.Objective) - 1;

    private static void ShowDistances(Optimum[] optima)
    {
        Table.Start(
            $"Restarted with its defaults: the worst of {Seeds} seeds",
            "problem", "above the optimum", "proved gap", "passes", "weights", "the optimum's", "allowed");
        List<Outcome> outcomes = [];
        foreach (Optimum optimum in optima)
        {
            Outcome worst = WorstOfSeeds(optimum);
            outcomes.Add(worst);
            Table.Row(
                optimum, Table.Percent(worst.Excess), Table.Percent(worst.Gap), worst.Passes, worst.Weights,
                $"{optimum.NonZeros}", $"{worst.AllowedWeights}");
        }

        Table.Start("Restarted: the targets", "penalty", "problems", "median", "worst", "target", "too many weights");
        foreach (IGrouping<bool, Outcome> kind in outcomes.GroupBy(outcome => outcome.Optimum.L1 > 0))
        {
            Table.Row(
                kind.Key ? "L1" : "L2",
                kind.Count(),
                Table.Percent(kind.Select(outcome => outcome.Excess).Median()),
                Table.Percent(kind.Max(outcome => outcome.Excess)),
                kind.Key ? "1% in the median, 3% at worst" : "1% at worst",
                kind.Key ? kind.Count(outcome => outcome.Weights > outcome.AllowedWeights) : "");
        }
    }

    private static Outcome WorstOfSeeds(Optimum optimum)
    {
        IDataView view = SharedData.Load(optimum.File).View();
        LinearBinaryModelParameters[] models =
        [
            .. Enumerable.Range(1, Seeds)
                .Select(seed => Fit(view, optimum, NesterovMethod.Restarted, options => options.Seed = seed)),
        ];
        return new Outcome(
            optimum,
            models.Max(model => Excess(optimum, model)),
            models.Max(model => model.Report().RelativeGap),
            models.Max(model => model.Report().Iterations),
            models.Max(model => model.Weights.Count(weight => weight != 0)));
    }

    private static void ShowTimes(Optimum[] optima)
    {
        Table.Start(
            $"Processor time of {Passes} passes on one thread",
            "problem", "Restarted", "Stochastic", "speed over Stochastic", "its distance", "its weights");
        foreach (Optimum optimum in optima)
        {
            IDataView view = SharedData.Load(optimum.File).Cached(new MLContext(1));
            LinearBinaryModelParameters AllPasses(NesterovMethod method) => Fit(view, optimum, method, options =>
            {
                (options.MaximumNumberOfIterations, options.ConvergenceTolerance) = (Passes, 0);
                options.NumberOfThreads = 1;
            });

            // A fit of one pass compiles each method before it is timed.
            Fit(view, optimum, NesterovMethod.Restarted, options => options.MaximumNumberOfIterations = 1);
            Fit(view, optimum, NesterovMethod.Stochastic, options => options.MaximumNumberOfIterations = 1);
            (double restarted, _) = ProcessorTime(() => AllPasses(NesterovMethod.Restarted));
            (double stochastic, var model) = ProcessorTime(() => AllPasses(NesterovMethod.Stochastic));
            Table.Row(
                optimum, restarted, stochastic, Table.Ratio(stochastic / restarted),
                Table.Percent(Excess(optimum, model)), model.Report().NonZeroWeights);
        }
    }

    private static (double Milliseconds, T Result) ProcessorTime<T>(Func<T> work)
    {
        static double Now()
        {
            using var process = Process.GetCurrentProcess();
            return process.TotalProcessorTime.TotalMilliseconds;
        }

        double start = Now();
        for (int runs = 1; ; runs++)
        {
            T result = work();
            double spent = Now() - start;
            if (spent >= LeastMilliseconds)
            {
                return (spent / runs, result);
            }
        }
    }

    private static LinearBinaryModelParameters Fit(
        IDataView view, Optimum optimum, NesterovMethod method, Action<NesterovTrainerOptions> configure) =>
        Trainers.Fit(view, optimum.L1, optimum.L2, options =>
        {
            (options.Method, options.FitBias) = (method, optimum.Bias);
            configure(options);
        });

    private sealed record Outcome(Optimum Optimum, double Excess, double Gap, int Passes, int Weights)
    {
        public int? AllowedWeights => (2 * Optimum.NonZeros) + 15;
    }
}
