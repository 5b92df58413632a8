using System.Runtime.InteropServices;
using BenchmarkDotNet.Running;
using MLNet.NesterovTrainers.Benchmarks.Comparison;
using MLNet.NesterovTrainers.Benchmarks.Sections;
using MLNet.NesterovTrainers.TestData;

namespace MLNet.NesterovTrainers.Benchmarks;

/// <summary>Runs the sections that the command line names.</summary>
internal static class Menu
{
    public static int Run(string[] arguments)
    {
        Dictionary<string, Action<string[]>> sections = new()
        {
            ["accuracy"] = OnRealData(SuiteAccuracy.Run),
            ["budgets"] = OnRealData(Budgets.Run),
            ["multiclass"] = OnRealData(Multiclass.Run),
            ["probabilities"] = OnRealData(ManyClassProbabilities.Run),
            ["tables"] = filters => OnRealData(() => RawTables.Run(filters))([]),
            ["csv-tables"] = OnRealData(CsvTables.Run),
            ["export"] = OnRealData(Exports.Run),
            ["words"] = filters => OnRealData(() => Words.Run(filters))([]),
            ["mixed"] = OnRealData(MixedTables.Run),
            ["tool"] = OnRealData(ToolSpeed.Run),
            ["blocks"] = filters => OnRealData(() => Blocks.Run(filters))([]),
            ["rules"] = OnRealData(RuleCost.Run),
            ["updates"] = OnRealData(Updates.Run),
            ["restarted"] = filters => OnRealData(() => RestartedTargets.Run(filters))([]),
            ["extrapolation"] = filters => OnRealData(() => Extrapolation.Run(filters))([]),
            ["tuning"] = OnRealData(Tuning.Run),
            ["peers"] = PeerComparison.Run,
            ["sdca"] = SdcaComparison.Run,
            ["liblinear"] = LibLinearComparison.Run,
            ["glmnet"] = OnRealData(GlmnetComparison.Run),
            ["fasttext-search"] = filters => OnRealData(() => FastTextComparison.Search(filters))([]),
            ["fasttext"] = filters => OnRealData(() => FastTextComparison.Run(filters))([]),
            ["files"] = OnRealData(FromFile.Run),
            ["certificate"] = _ => CertificateCost.Run(),
            ["threads"] = _ => Scaling.Threads(),
            ["scale"] = _ => Scaling.Rows(),
            ["passes"] = _ => PassCost.Run(),
            ["cancel"] = _ => Cancelling.Run(),
            ["spill"] = _ => Spilling.Run(),
        };
        switch (arguments)
        {
            case ["kernels", .. var rest]:
                BenchmarkRunner.Run<KernelBenchmarks>(args: rest);
                return 0;
            case [var name, ..] when !sections.ContainsKey(name):
                Console.Error.WriteLine($"Usage: [{string.Join(" | ", sections.Keys)} | kernels].");
                Console.Error.WriteLine("Without a section, all but kernels run.");
                Console.Error.WriteLine(
                    "Sets may be named after words, blocks, peers, sdca, liblinear, fasttext, fasttext-search, "
                    + "restarted or extrapolation.");
                return 2;
        }

        string runtime = $"{RuntimeInformation.FrameworkDescription}, {RuntimeInformation.RuntimeIdentifier}";
        Console.WriteLine($"{runtime}, {Environment.ProcessorCount} cores. Times are medians, in ms.");
        foreach (BenchmarkProblem missing in BenchmarkProblem.All.Where(problem => !problem.IsAvailable))
        {
            Console.WriteLine($"Not run, for lack of its data: {missing.Name}.");
        }

        foreach (string name in arguments.Length > 0 ? [arguments[0]] : sections.Keys.ToArray())
        {
            sections[name]([.. arguments.Skip(1)]);
        }

        return 0;
    }

    private static Action<string[]> OnRealData(Action section) => SharedData.IsPresent
        ? _ => section()
        : _ => Console.WriteLine("A section was not run, for lack of the real data.");
}
