using System.Diagnostics;
using System.Runtime;

namespace MLNet.NesterovTrainers.Benchmarks;

/// <summary>Times work in milliseconds.</summary>
internal static class Clock
{
    public const int Seeds = 5;

    // The runtime itself waits 100 ms before it optimises.
    private const int QuietTime = 300;
    private const int LongestWarmUp = 3000;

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
    /// The median time of each piece of work over the seeds, after a warm-up. They take turns, so that all meet the
    /// same noise, and quick ones are repeated for about two seconds.
    /// </summary>
    public static double[] Compare(params Func<int, object>[] works) =>
        MedianOfTurns(seed => Array.ConvertAll(works, work => Time(() => work(seed)).Milliseconds));

    /// <summary>The same for work that times itself.</summary>
    /// <param name="turn">Runs each piece of work once with a seed, and gives their times.</param>
    public static double[] MedianOfTurns(Func<int, double[]> turn)
    {
        double milliseconds = WarmUp(() => turn(0));
        int runs = Seeds * (int)Math.Clamp(2000 / (Seeds * milliseconds), 1, 20);
        double[][] times = [.. Enumerable.Range(0, runs).Select(run => turn(1 + (run % Seeds)))];
        return [.. times[0].Select((_, k) => times.Select(run => run[k]).Median())];
    }

    /// <summary>
    /// Repeats work until the runtime has stopped compiling, and gives the last run's time. The runtime optimises busy
    /// methods in the background. Until then they are several times slower, and the compiler takes a core.
    /// </summary>
    public static double WarmUp(Func<object> work)
    {
        var sinceStart = Stopwatch.StartNew();
        var sinceCompiling = Stopwatch.StartNew();
        while (true)
        {
            long methods = JitInfo.GetCompiledMethodCount();
            double milliseconds = Time(work).Milliseconds;
            if (JitInfo.GetCompiledMethodCount() != methods)
            {
                sinceCompiling.Restart();
            }

            if (sinceCompiling.ElapsedMilliseconds > QuietTime || sinceStart.ElapsedMilliseconds > LongestWarmUp)
            {
                return milliseconds;
            }
        }
    }
}
