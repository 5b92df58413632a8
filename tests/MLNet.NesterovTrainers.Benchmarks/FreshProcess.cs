using System.Diagnostics;
using MLNet.NesterovTrainers.Benchmarks.Comparison;
using MLNet.NesterovTrainers.Benchmarks.Sections;

namespace MLNet.NesterovTrainers.Benchmarks;

/// <summary>Runs one fit in a new process, where nothing is compiled yet and no freed memory hides what the fit takes.</summary>
internal static class FreshProcess
{
    public const string Verb = "child";

    /// <summary>Returns the numbers that the child printed.</summary>
    public static double[] Run(string[] arguments, long? heapLimit = null)
    {
        var start = new ProcessStartInfo("dotnet", [typeof(FreshProcess).Assembly.Location, Verb, .. arguments]);
        if (heapLimit is long limit)
        {
            start.Environment["DOTNET_GCHeapHardLimit"] = limit.ToString("X");
        }

        return Array.ConvertAll(Command.Run(start).Split(' '), double.Parse);
    }

    public static void Serve(string[] arguments) => Console.Write(string.Join(' ', arguments[0] switch
    {
        nameof(Spilling) => Spilling.Serve(arguments[1..]),
        nameof(FromFile) => FromFile.Serve(arguments[1..]),
        nameof(Scaling) => Scaling.Serve(arguments[1..]),
        nameof(ToolSpeed) => ToolSpeed.Serve(arguments[1..]),
        _ => PeerComparison.Serve(arguments[1..]),
    }));

    /// <summary>How far the resident memory rises during some work, in MB. Only Linux can tell; elsewhere it is NaN.</summary>
    public static (double Megabytes, T Result) PeakMemory<T>(Func<T> work)
    {
        if (!OperatingSystem.IsLinux())
        {
            return (double.NaN, work());
        }

        static double Read(string field) => double.Parse(File.ReadLines("/proc/self/status").First(line => line.StartsWith(field, StringComparison.Ordinal))[field.Length..^2]) * 1024 / 1e6;

        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        File.WriteAllText("/proc/self/clear_refs", "5");
        double before = Read("VmRSS:");
        T result = work();
        return (Read("VmHWM:") - before, result);
    }
}
