using System.Runtime.InteropServices;
using BenchmarkDotNet.Running;
using MLNet.NesterovTrainers.Benchmarks;
using MLNet.NesterovTrainers.Benchmarks.Comparison;
using MLNet.NesterovTrainers.Benchmarks.Sections;

Dictionary<string, Action<string[]>> sections = new()
{
    ["peers"] = PeerComparison.Run,
    ["certificate"] = _ => CertificateCost.Run(),
    ["threads"] = _ => Scaling.Threads(),
    ["scale"] = _ => Scaling.Rows(),
    ["passes"] = _ => PassCost.Run(),
    ["cancel"] = _ => Cancelling.Run(),
    ["tuning"] = _ => Tuning.Run(),
    ["spill"] = _ => Spilling.Run(),
};

switch (args)
{
    case ["kernels", .. var rest]:
        BenchmarkRunner.Run<KernelBenchmarks>(args: rest);
        return 0;
    case [FreshProcess.Verb, .. var rest]:
        FreshProcess.Serve(rest);
        return 0;
    case [var name, ..] when !sections.ContainsKey(name):
        Console.Error.WriteLine($"Usage: [{string.Join(" | ", sections.Keys)} | kernels]. Without a section, all but kernels run. After peers, parts of problem names may follow.");
        return 2;
}

Console.WriteLine($"{RuntimeInformation.FrameworkDescription}, {RuntimeInformation.RuntimeIdentifier}, {Environment.ProcessorCount} cores. Times are medians, in ms.");
foreach (BenchmarkProblem missing in BenchmarkProblem.All.Where(problem => !problem.IsAvailable))
{
    Console.WriteLine($"Not run, for lack of its data: {missing.Name}.");
}

foreach (string name in args.Length > 0 ? [args[0]] : sections.Keys.ToArray())
{
    sections[name]([.. args.Skip(1)]);
}

return 0;
