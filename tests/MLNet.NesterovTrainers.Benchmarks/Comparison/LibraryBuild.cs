using System.Formats.Tar;
using System.Reflection;
using System.Runtime.Loader;
using Microsoft.ML;
using MLNet.NesterovTrainers.TestData;

namespace MLNet.NesterovTrainers.Benchmarks.Comparison;

/// <summary>
/// Makes the trainers of one build of the library. An earlier build has types of the same names as this one, so both
/// are reached by reflection. They share ML.NET, and so can be given the same cached rows.
/// </summary>
internal sealed class LibraryBuild(Assembly assembly)
{
    private const string Name = "MLNet.NesterovTrainers";

    // The commit of version 0.4.0.
    private const string EarlierCommit = "bb97ce5";

    public static LibraryBuild Current { get; } = new(typeof(NesterovPsgTrainer).Assembly);

    /// <summary>Version 0.4.0: the DLL that NESTEROV_BASELINE names, or else a build from the git history.</summary>
    public static LibraryBuild Earlier()
    {
        string? path = Environment.GetEnvironmentVariable("NESTEROV_BASELINE");
        using var library = new MemoryStream(path is null ? BuildFromHistory() : File.ReadAllBytes(path));
        return new LibraryBuild(new AssemblyLoadContext("earlier").LoadFromStream(library));
    }

    /// <summary>A trainer at its defaults.</summary>
    /// <param name="trainer">NesterovPsg or NesterovSrsg.</param>
    /// <param name="isBinary">Whether the label is a Boolean, and not a key.</param>
    /// <param name="withProbabilities">Whether it gives probabilities.</param>
    /// <param name="threads">Its threads.</param>
    /// <param name="seed">Its seed.</param>
    public IEstimator<ITransformer> Trainer(
        string trainer, bool isBinary, bool withProbabilities, int threads, int seed)
    {
        Type optionsType = assembly.GetType($"{Name}.{trainer}Trainer+Options", throwOnError: true)!;
        object options = Activator.CreateInstance(optionsType)!;
        optionsType.GetProperty(nameof(NesterovTrainerOptions.NumberOfThreads))!.SetValue(options, threads);

        var ml = new MLContext(seed);
        object catalog = isBinary ? ml.BinaryClassification.Trainers : ml.MulticlassClassification.Trainers;
        Type extensions = isBinary ? typeof(NesterovCatalogExtensions) : typeof(NesterovMulticlassCatalogExtensions);
        MethodInfo make = assembly.GetType(extensions.FullName!)!.GetMethod(trainer, [catalog.GetType(), optionsType])!;
        object made = make.Invoke(null, [catalog, options])!;
        if (withProbabilities)
        {
            made = made.GetType().GetMethod(nameof(NesterovPsgTrainer.WithProbabilities))!.Invoke(made, [])!;
        }

        return (IEstimator<ITransformer>)made;
    }

    private static byte[] BuildFromHistory()
    {
        string folder = Directory.CreateTempSubdirectory("nesterov-benchmark-").FullName;
        try
        {
            string archive = Path.Combine(folder, "source.tar");
            string output = Path.Combine(folder, "output");
            string[] sources = ["src", "Directory.Build.props"];
            Command.Run("git", ["-C", SharedData.Checkout, "archive", "-o", archive, EarlierCommit, .. sources]);
            TarFile.ExtractToDirectory(archive, folder, overwriteFiles: false);
            string project = Path.Combine(folder, "src", Name);
            Command.Run("dotnet", "build", project, "-c", "Release", "-o", output, "--disable-build-servers");
            return File.ReadAllBytes(Path.Combine(output, $"{Name}.dll"));
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }
}
