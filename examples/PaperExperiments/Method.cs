using Microsoft.ML;
using MLNet.NesterovTrainers;

namespace PaperExperiments;

/// <summary>The output of a method after a pass.</summary>
internal readonly record struct Point(double Objective, double NonZeros);

/// <summary>
/// The paper's problem (23) if <paramref name="L1"/> is above zero, and otherwise (24) with λ = 1/n. Neither has a
/// bias.
/// </summary>
internal sealed record Problem(IDataView View, SparseRows Rows, float L1, int Passes)
{
    public float L2 => L1 > 0 ? 0 : 1f / Rows.Count;

    public TrainingReport Train(Action<NesterovTrainerOptions> configure)
    {
        NesterovTrainerOptions options = L1 > 0
            ? new NesterovSrsgTrainer.Options { L1Regularization = L1 }
            : new NesterovPsgTrainer.Options { L2Regularization = L2 };
        (options.FitBias, options.NumberOfThreads) = (false, 1);
        configure(options);
        BinaryClassificationCatalog.BinaryClassificationTrainers trainers =
            new MLContext().BinaryClassification.Trainers;
        var transformer = options is NesterovSrsgTrainer.Options srsg
            ? trainers.NesterovSrsg(srsg).Fit(View)
            : trainers.NesterovPsg((NesterovPsgTrainer.Options)options).Fit(View);
        return transformer.Model.GetTrainingReport()!;
    }
}

/// <summary>
/// A curve of the figures. <paramref name="Run"/> takes a problem, a factor on the step size and a seed.
/// </summary>
internal sealed record Method(string Name, bool IsTuned, Func<Problem, double, int, Point[]> Run)
{
    public static Method[] Sparse { get; } =
    [
        Trainer("SRSG (18)", NesterovMethod.Stochastic, isTuned: false),
        Trainer("SRSG (18), tuned", NesterovMethod.Stochastic, isTuned: true),
        Trainer("Restarted (our addition)", NesterovMethod.Restarted, isTuned: false),
        Trainer("Certified (our addition)", NesterovMethod.Certified, isTuned: false),
        Stepped("COMID", rival => rival.Comid),
        Stepped("PA-PSG (22)", rival => rival.PrimalAveragingProximal),
        Stepped("PA-PSG (11)", rival => rival.PrimalAveraging),
    ];

    public static Method[] Svm { get; } =
    [
        Trainer("PSG (15)", NesterovMethod.Stochastic, isTuned: false),
        Trainer("PSG (15), tuned", NesterovMethod.Stochastic, isTuned: true),
        Trainer("Restarted (our addition)", NesterovMethod.Restarted, isTuned: false),
        Trainer("Certified (our addition)", NesterovMethod.Certified, isTuned: false),
        Stepped("Pegasos", rival => rival.Pegasos, isTuned: false),
        Stepped("Pegasos, tuned", rival => rival.Pegasos),
        Stepped("PA-PSG (12)", rival => rival.PrimalAveragingStronglyConvex),
    ];

    private static Method Trainer(string name, NesterovMethod method, bool isTuned) =>
        new(name, isTuned, (problem, scale, seed) =>
        {
            var recorder = new Recorder();
            problem.Train(options =>
            {
                (options.Method, options.StepScale, options.Seed, options.Progress) =
                    (method, (float)scale, seed, recorder);
                (options.MaximumNumberOfIterations, options.ConvergenceTolerance) =
                    (problem.Passes, Experiment.Precision);
            });

            // A run that has converged stays where it is.
            return [.. recorder, .. Enumerable.Repeat(recorder[^1], problem.Passes - recorder.Count)];
        });

    private static Method Stepped(string name, Func<Rival, Func<int, double, double[]>> pick, bool isTuned = true) =>
        new(name, isTuned, (problem, scale, seed) =>
        {
            SparseRows rows = problem.Rows;
            Func<int, double, double[]> step = pick(new Rival(rows, problem.L1 + problem.L2, scale));
            var random = new Random(seed);
            var points = new Point[problem.Passes];
            double[] output = [];
            for (int pass = 0; pass < points.Length; pass++)
            {
                for (int draw = 1; draw <= rows.Count; draw++)
                {
                    output = step(random.Next(rows.Count), ((double)pass * rows.Count) + draw);
                }

                double objective = rows.Objective(output, problem.L1, problem.L2);
                points[pass] = new Point(objective, output.Count(weight => weight != 0));
            }

            return points;
        });

    private sealed class Recorder : List<Point>, IProgress<TrainingProgress>
    {
        public void Report(TrainingProgress value) => Add(new Point(value.Objective, value.NonZeroWeights));
    }
}
