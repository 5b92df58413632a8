using System.Diagnostics;

namespace MLNet.NesterovTrainers.Benchmarks.Sections;

/// <summary>How long a fit goes on after it is cancelled, at moments spread over its whole run.</summary>
internal static class Cancelling
{
    private const int Moments = 10;

    public static void Run()
    {
        Table.Start("Cancelling", "problem", "median delay", "longest delay");
        foreach (BenchmarkProblem problem in BenchmarkProblem.Of("covtype", "generated"))
        {
            problem.Fit();
            double whole = Clock.Time(() => problem.Fit()).Milliseconds;
            double[] delays = [.. Enumerable.Range(0, Moments).Select(moment => Delay(problem, TimeSpan.FromMilliseconds(whole * (moment + 0.1) / Moments)))];
            Table.Row(problem.Name, delays.Median(), delays.Max());
        }
    }

    private static double Delay(BenchmarkProblem problem, TimeSpan after)
    {
        using var source = new CancellationTokenSource();
        long cancelled = 0;
        var timer = new Thread(() =>
        {
            Thread.Sleep(after);
            cancelled = Stopwatch.GetTimestamp();
            source.Cancel();
        });
        timer.Start();
        try
        {
            problem.Fit(options => (options.CancellationToken, options.ConvergenceTolerance) = (source.Token, 0));
            throw new InvalidOperationException("The fit ended before it was cancelled.");
        }
        catch (OperationCanceledException)
        {
            return Stopwatch.GetElapsedTime(cancelled).TotalMilliseconds;
        }
        finally
        {
            timer.Join();
        }
    }
}
