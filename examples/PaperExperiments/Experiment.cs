using MLNet.NesterovTrainers;

namespace PaperExperiments;

/// <summary>The means over the trials after each pass: the relative distance from the optimum, and the number of non-zero weights.</summary>
internal sealed record Curve(string Method, double Scale, double[] Excess, double[] NonZeros);

/// <summary>Runs methods on a problem. A tuned one first gets its best step scale, from runs with a seed that no trial has.</summary>
internal sealed class Experiment(int trials, double[] scales)
{
    /// <summary>The relative gap to which the optimum is certified, and so the least distance that can be shown.</summary>
    public const double Precision = 1e-6;

    public int RunsOf(Method[] methods) => methods.Sum(method => trials + (method.IsTuned ? scales.Length : 0));

    public (TrainingReport Optimum, Curve[] Curves) Run(Problem problem, Method[] methods, Action afterRun)
    {
        TrainingReport optimum = problem.Train(options => (options.ConvergenceTolerance, options.MaximumNumberOfIterations) = (Precision, 20_000));
        Point[][] RunAll(Method method, IEnumerable<(double Scale, int Seed)> runs) =>
        [
            .. runs.AsParallel().AsOrdered().Select(run =>
            {
                Point[] points = method.Run(problem, run.Scale, run.Seed);
                afterRun();
                return points;
            }),
        ];

        return (optimum, Array.ConvertAll(methods, method =>
        {
            double scale = !method.IsTuned ? 1
                : scales.Zip(RunAll(method, scales.Select(candidate => (candidate, 0)))).MinBy(run => run.Second[(problem.Passes / 2)..].Average(point => point.Objective)).First;
            Point[][] runs = RunAll(method, Enumerable.Range(1, trials).Select(seed => (scale, seed)));
            double[] Mean(Func<Point, double> measure) => [.. Enumerable.Range(0, problem.Passes).Select(pass => runs.Average(run => measure(run[pass])))];

            return new Curve(method.Name, scale, Mean(point => (point.Objective / optimum.LowerBound) - 1), Mean(point => point.NonZeros));
        }));
    }
}
