using System.Text.RegularExpressions;

namespace MLNet.NesterovTrainers.Benchmarks.Comparison;

/// <summary>Runs svmocas of Debian's libocas-tools package. The time is the one that it reports, without reading.</summary>
internal static partial class Ocas
{
    private const string Program = "svmocas";

    public static bool IsInstalled => Command.IsInstalled(Program);

    /// <summary>Stops as soon as the objective is reached, which is the best that any of its stopping rules could do.</summary>
    public static Trial Train(BenchmarkProblem problem, double? objective, int threads)
    {
        // It minimises C·Σ hinge + ‖w‖²/2, which is our objective over λ₂.
        string[] stop = objective is double goal ? ["-r", "0", "-q", $"{goal / problem.L2:R}"] : [];
        string output = Command.Run(Program, ["-c", $"{1 / ((double)problem.L2 * problem.Data.Rows.Count):R}", "-p", $"{threads}", "-t", "20", .. stop, problem.Copy.Path, problem.Copy.ModelPath]);
        float[] weights = new float[problem.Data.Width];
        File.ReadLines(problem.Copy.ModelPath).SkipLast(1).Select(float.Parse).ToArray().CopyTo(weights, 0);
        return new Trial(1000 * double.Parse(SolverTime().Match(output).Groups[1].Value), weights, 0);
    }

    [GeneratedRegex(@"ocas_time *: ([0-9.]+)")]
    private static partial Regex SolverTime();
}
