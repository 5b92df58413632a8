using Microsoft.ML;
using Microsoft.ML.Trainers;
using MLNet.NesterovTrainers.TestData;

namespace MLNet.NesterovTrainers.Benchmarks.Sections;

/// <summary>What the proof costs: a default fit against the shortest fit that truly comes within 0.1%.</summary>
internal static class CertificateCost
{
    public static void Run()
    {
        if (!SharedData.IsPresent)
        {
            return;
        }

        Table.Start("Certificate", "problem", "certified to 1%", "passes", "truly within 0.1%", "passes", "ratio");
        foreach (IGrouping<string, Optimum> file in SharedData.Optima().GroupBy(optimum => optimum.File))
        {
            IDataView view = SharedData.Load(file.Key).Cached(new MLContext(1));
            foreach (Optimum optimum in file)
            {
                LinearBinaryModelParameters Fit(int seed, double tolerance, int? passes) => Trainers.Fit(view, optimum.L1, optimum.L2, options =>
                    (options.FitBias, options.Seed, options.ConvergenceTolerance, options.MaximumNumberOfIterations) = (optimum.Bias, seed, tolerance, passes));

                // The fewest passes for each seed, found in hindsight.
                int[] enough =
                [
                    .. Enumerable.Range(0, Clock.Seeds + 1).Select(seed => Enumerable.Range(1, 2000).First(
                        passes => SharedData.Load(file.Key).Objective(Fit(seed, 0.001, passes), optimum.L1, optimum.L2) <= 1.001 * optimum.Objective)),
                ];
                double[] times = Clock.Compare(seed => Fit(seed, 0.01, null), seed => Fit(seed, 0.001, enough[seed]));
                TrainingReport report = Fit(1, 0.01, null).Report();
                Table.Row(optimum, report.StopReason == StopReason.Converged ? times[0] : "no", report.Iterations, times[1], enough[1], Table.Ratio(times[0] / times[1]));
            }
        }
    }
}
