using System.Diagnostics;

namespace MLNet.NesterovTrainers.Benchmarks;

/// <summary>Times work in milliseconds.</summary>
internal static class Clock
{
    public const int Seeds = 5;

    public static (double Milliseconds, T Result) Time<T>(Func<T> work)
    {
        long start = Stopwatch.GetTimestamp();
        T result = work();
        return (Stopwatch.GetElapsedTime(start).TotalMilliseconds, result);
    }

    public static double Median(this IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return sorted[sorted.Length / 2];
    }

    public static double GeometricMean(this IEnumerable<double> values) => Math.Exp(values.Average(Math.Log));

    /// <summary>
    /// The median time of each piece of work over the seeds, after a warm-up. They take turns, so that all meet the same noise,
    /// and quick ones are repeated for about two seconds.
    /// </summary>
    public static double[] Compare(params Func<int, object>[] works)
    {
        double warmUp = works.Sum(work => Time(() => work(0)).Milliseconds);
        int runs = Seeds * (int)Math.Clamp(2000 / (Seeds * warmUp), 1, 20);
        double[][] times = [.. Enumerable.Range(0, runs).Select(run => Array.ConvertAll(works, work => Time(() => work(1 + (run % Seeds))).Milliseconds))];
        return [.. works.Select((_, k) => times.Select(run => run[k]).Median())];
    }
}
