using Microsoft.ML;
using Microsoft.ML.Trainers;

namespace MLNet.NesterovTrainers.Benchmarks.Comparison;

/// <summary>The trainers, and the settings that are searched for each.</summary>
internal static class Contestants
{
    public const string Ours = "Nesterov";
    public const string OursWithoutBias = "Nesterov, no bias";
    public const string OcasName = "OCAS";

    private static readonly int[] Passes = [1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512, 768, 1024, 1536, 2048, 3072, 4096];
    private static readonly int[] ThreadCounts = [.. new[] { 1, Environment.ProcessorCount }.Distinct()];
    private static readonly double[] Tolerances = [0.5, 0.2, 0.1, 0.05, 0.02, 0.01, 0.007, 0.005, 0.003, 0.002, 0.001];

    public static IEnumerable<Contestant> For(BenchmarkProblem problem)
    {
        // The search over ML.NET's trainers takes minutes for each problem, so the suite's many tables go without it.
        if (!BenchmarkProblem.Tables.Contains(problem.Set))
        {
            yield return Nesterov(problem, withBias: true);
            yield return Sdca(problem);
            if (problem.L1 == 0)
            {
                yield return LinearSvm(problem);
                yield return Sgd(problem);
            }
        }

        if (problem.L1 == 0)
        {
            yield return Nesterov(problem, withBias: false);

            // It reads a text file for every trial, which for the two largest sets would take longer than all else.
            if (Ocas.IsInstalled && problem.Set is not ("Fashion-MNIST" or "generated"))
            {
                yield return CuttingPlanes(problem);
            }
        }
    }

    private static Contestant CuttingPlanes(BenchmarkProblem problem)
    {
        Setting At(double tolerance, int threads) => new($"-r {tolerance}, {threads} threads", _ => Ocas.Train(problem, tolerance, threads));

        double[] tolerances = [0.3, 0.1, 0.05, 0.02, 0.01, 0.005, 0.002, 0.001];
        return new(OcasName, false, At(0.01, 1), [.. ThreadCounts.Select(threads => Array.ConvertAll(tolerances, tolerance => At(tolerance, threads)))]);
    }

    private static BinaryClassificationCatalog.BinaryClassificationTrainers Catalog(int seed) => new MLContext(seed).BinaryClassification.Trainers;

    public static Contestant Nesterov(BenchmarkProblem problem, bool withBias)
    {
        Setting At(double tolerance) => new($"tolerance {tolerance}", seed =>
            Trial.Of(() => problem.Fit(options => (options.ConvergenceTolerance, options.FitBias, options.Seed) = (tolerance, withBias, seed))));

        return new(withBias ? Ours : OursWithoutBias, withBias, At(new NesterovPsgTrainer.Options().ConvergenceTolerance), [Array.ConvertAll(Tolerances, At)]);
    }

    // A fixed number of passes with no convergence checks is the cheapest way for SDCA to stop.
    private static Contestant Sdca(BenchmarkProblem problem)
    {
        Setting At(string label, float l2, Action<SdcaNonCalibratedBinaryTrainer.Options> configure) => new(label, seed =>
        {
            var options = new SdcaNonCalibratedBinaryTrainer.Options { LossFunction = new HingeLoss(), L2Regularization = l2, L1Regularization = problem.L1 / l2 };
            configure(options);
            return Trial.Of(() => Catalog(seed).SdcaNonCalibrated(options).Fit(problem.View).Model);
        });

        float[] l2s = problem.L1 > 0 ? [problem.L1 / 10, problem.L1 / 100, problem.L1 / 1000] : [problem.L2];
        return new("SDCA", true, At("", l2s[l2s.Length / 2], _ => { }),
        [
            .. from l2 in l2s
               from threads in ThreadCounts
               from biasRate in new[] { 0f, 1f }
               select Array.ConvertAll(Passes, passes => At(
                   $"{passes} passes, {threads} threads, bias rate {biasRate}{(problem.L1 > 0 ? $", L2 {l2:G1}" : "")}",
                   l2,
                   options => (options.MaximumNumberOfIterations, options.ConvergenceCheckFrequency, options.NumberOfThreads, options.BiasLearningRate) = (passes, 0, threads, biasRate))),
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
                   $"{passes} passes{(projects ? ", projected" : "")}", options => (options.NumberOfIterations, options.PerformProjection) = (passes, projects))),
        ]);
    }

    private static Contestant Sgd(BenchmarkProblem problem)
    {
        Setting At(string label, Action<SgdNonCalibratedTrainer.Options> configure) => new(label, seed =>
        {
            var options = new SgdNonCalibratedTrainer.Options { LossFunction = new HingeLoss(), L2Regularization = problem.L2 };
            configure(options);
            return Trial.Of(() => Catalog(seed).SgdNonCalibrated(options).Fit(problem.View).Model);
        });

        return new("SGD", true, At("", _ => { }),
        [
            .. from rate in new[] { 0.001, 0.01, 0.1, 1 }
               from threads in ThreadCounts
               select Array.ConvertAll(Passes, passes => At(
                   $"{passes} passes, {threads} threads, rate {rate}",
                   options => (options.NumberOfIterations, options.LearningRate, options.NumberOfThreads, options.ConvergenceTolerance) = (passes, rate, threads, 0))),
        ]);
    }

    /// <summary>Some of LIBLINEAR's solvers at C = 1. The dual ones stop on a scale of -e that is about a hundred times the others'.</summary>
    public static Contestant LibLinearSolvers(LibLinear library, int[] solvers)
    {
        Setting At(int solver, double epsilon) => new($"-s {solver} -e {epsilon:G2}", seed => library.Train(solver, c: 1, epsilon, seed));

        Setting[][] ladders = Array.ConvertAll(solvers, solver => Enumerable.Range(0, 28).Select(rung => At(solver, (solver is 1 or 3 ? 5 : 0.2) * Math.Pow(0.7, rung))).ToArray());
        return new("LIBLINEAR", false, ladders[0][0], ladders);
    }
}
