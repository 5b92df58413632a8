using System.Text.RegularExpressions;

namespace MLNet.NesterovTrainers.Benchmarks.Comparison;

/// <summary>Runs svmocas of Debian's libocas-tools package. The time is the one that it reports, without reading.</summary>
internal static partial class Ocas
{
    private const string Program = "svmocas";

    public static bool IsInstalled => Command.IsInstalled(Program);

    public static Trial Train(BenchmarkProblem problem, double tolerance, int threads)
    {
        double c = 1 / ((double)problem.L2 * problem.Data.Rows.Count);
        string output = Command.Run(Program, "-c", $"{c:R}", "-r", $"{tolerance}", "-p", $"{threads}", "-t", "20", problem.Copy.Path, problem.Copy.ModelPath);
        float[] weights = new float[problem.Data.Width];
        File.ReadLines(problem.Copy.ModelPath).SkipLast(1).Select(float.Parse).ToArray().CopyTo(weights, 0);
        return new Trial(1000 * double.Parse(SolverTime().Match(output).Groups[1].Value), weights, 0);
    }

    [GeneratedRegex(@"ocas_time *: ([0-9.]+)")]
    private static partial Regex SolverTime();
}
