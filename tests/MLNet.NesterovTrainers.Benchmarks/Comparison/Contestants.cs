using Microsoft.ML;
using Microsoft.ML.Trainers;

namespace MLNet.NesterovTrainers.Benchmarks.Comparison;

/// <summary>The trainers, and the settings that are searched for each.</summary>
internal static class Contestants
{
    public const string Ours = "Nesterov";
    public const string OursWithoutBias = "Nesterov, no bias";
    public const string OcasName = "OCAS";

    private static readonly int[] Passes =
        [1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512, 768, 1024, 1536, 2048, 3072, 4096];

    private static readonly double[] Tolerances = [0.5, 0.2, 0.1, 0.05, 0.02, 0.01, 0.007, 0.005, 0.003, 0.002, 0.001];

    public static int[] ThreadCounts { get; } = [.. new[] { 1, Environment.ProcessorCount }.Distinct()];

    /// <summary>The trainers that minimise the hinge with λ₂, with a free bias or with none.</summary>
    public static IEnumerable<Contestant> For(BenchmarkProblem problem)
    {
        // The search over ML.NET's trainers takes minutes for each problem, so the suite's many tables go without it.
        if (!BenchmarkProblem.Tables.Contains(problem.Set))
        {
            yield return Nesterov(problem, withBias: true);
            yield return LinearSvm(problem);
            yield return Sgd(problem);
        }

        yield return Nesterov(problem, withBias: false);

        // It reads a text file for every trial, which for the two largest sets would take longer than all else.
        if (Ocas.IsInstalled && problem.Set is not ("Fashion-MNIST" or "generated"))
        {
            yield return CuttingPlanes(problem);
        }
    }

    public static Contestant Nesterov(BenchmarkProblem problem, bool withBias, int? threads = null) =>
        Nesterov(problem.Fit, withBias, [threads ?? Environment.ProcessorCount]);

    public static Contestant Nesterov(
        Func<Action<NesterovTrainerOptions>, LinearBinaryModelParameters> fit, bool withBias, int[] threadCounts)
    {
        Setting At(double tolerance, int threads) => new($"tolerance {tolerance}", seed => Trial.Of(() => fit(options =>
        {
            options.ConvergenceTolerance = tolerance;
            options.FitBias = withBias;
            options.NumberOfThreads = threads;
            options.Seed = seed;
        })));

        return new(
            withBias ? Ours : OursWithoutBias,
            withBias,
            At(new NesterovPsgTrainer.Options().ConvergenceTolerance, threadCounts[^1]),
            [.. threadCounts.Select(threads => Array.ConvertAll(Tolerances, tolerance => At(tolerance, threads)))]);
    }

    /// <summary>
    /// SDCA with the hinge. A fixed number of passes with no convergence checks is its cheapest way to stop.
    /// </summary>
    public static Contestant Sdca(IDataView view, float l1, float l2)
    {
        Setting At(string label, Action<SdcaNonCalibratedBinaryTrainer.Options> configure) => new(label, seed =>
        {
            var options = new SdcaNonCalibratedBinaryTrainer.Options
            {
                LossFunction = new HingeLoss(),
                L2Regularization = l2,
                L1Regularization = l1 / l2,
            };
            configure(options);
            return Trial.Of(() => Catalog(seed).SdcaNonCalibrated(options).Fit(view).Model);
        });

        return new("SDCA", true, At("", _ => { }),
        [
            .. from threads in ThreadCounts
               select Array.ConvertAll(Passes, passes => At($"{passes} passes, {threads} threads", options =>
               {
                   options.MaximumNumberOfIterations = passes;
                   options.ConvergenceCheckFrequency = 0;
                   options.NumberOfThreads = threads;
               })),
        ]);
    }

    /// <summary>Some of LIBLINEAR's solvers at C = 1.</summary>
    public static Contestant LibLinearSolvers(LibLinear library, int[] solvers)
    {
        Setting At(int solver, int rung)
        {
            // The dual solvers stop on a scale of -e that is far larger than the others'.
            double epsilon = (solver is 1 or 3 ? 5 : 0.2) * Math.Pow(0.7, rung);
            return new($"-s {solver} -e {epsilon:G2}", seed => library.Train(solver, c: 1, epsilon, seed));
        }

        Setting[][] ladders = Array.ConvertAll(
            solvers, solver => Enumerable.Range(0, 28).Select(rung => At(solver, rung)).ToArray());
        return new("LIBLINEAR", false, ladders[0][0], ladders);
    }

    private static BinaryClassificationCatalog.BinaryClassificationTrainers Catalog(int seed) =>
        new MLContext(seed).BinaryClassification.Trainers;

    private static Contestant CuttingPlanes(BenchmarkProblem problem)
    {
        Setting At(double tolerance, int threads) =>
            new($"-r {tolerance}, {threads} threads", _ => Ocas.Train(problem, tolerance, threads));

        double[] tolerances = [0.3, 0.1, 0.05, 0.02, 0.01, 0.005, 0.002, 0.001];
        return new(OcasName, false, At(0.01, 1),
        [
            .. ThreadCounts.Select(threads => Array.ConvertAll(tolerances, tolerance => At(tolerance, threads))),
        ]);
    }

    private static Contestant LinearSvm(BenchmarkProblem problem)
    {
        Setting At(string label, Action<LinearSvmTrainer.Options> configure) => new(label, seed =>
        {
            var options = new LinearSvmTrainer.Options { Lambda = problem.L2 };
            configure(options);
            return Trial.Of(() => Catalog(seed).LinearSvm(options).Fit(problem.View).Model);
        });

        return new("LinearSvm", true, At("", _ => { }),
        [
            .. from projects in new[] { false, true }
               select Array.ConvertAll(Passes, passes => At(
                   $"{passes} passes{(projects ? ", projected" : "")}",
                   options => (options.NumberOfIterations, options.PerformProjection) = (passes, projects))),
        ]);
    }

    private static Contestant Sgd(BenchmarkProblem problem)
    {
        Setting At(string label, Action<SgdNonCalibratedTrainer.Options> configure) => new(label, seed =>
        {
            var options = new SgdNonCalibratedTrainer.Options
            {
                LossFunction = new HingeLoss(),
                L2Regularization = problem.L2,
            };
            configure(options);
            return Trial.Of(() => Catalog(seed).SgdNonCalibrated(options).Fit(problem.View).Model);
        });

        return new("SGD", true, At("", _ => { }),
        [
            .. from rate in new[] { 0.001, 0.01, 0.1, 1 }
               from threads in ThreadCounts
               let label = $"{threads} threads, rate {rate}"
               select Array.ConvertAll(Passes, passes => At($"{passes} passes, {label}", options =>
               {
                   options.NumberOfIterations = passes;
                   options.LearningRate = rate;
                   options.NumberOfThreads = threads;
                   options.ConvergenceTolerance = 0;
               })),
        ]);
    }
}
