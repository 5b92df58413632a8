using Microsoft.ML.Runtime;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Optimization;

namespace MLNet.NesterovTrainers.Training;

/// <summary>What all fits of one trainer share: its checked options, and its place in an ML.NET context.</summary>
internal sealed class TrainerSetup
{
    private readonly IHostEnvironment _environment;

    /// <param name="environment">The ML.NET context.</param>
    /// <param name="name">The trainer's name in that context's log.</param>
    /// <param name="options">A checked copy of the options.</param>
    /// <param name="budget">The most weights that a model may have.</param>
    /// <param name="projects">See <see cref="SolverSettings.Projects"/>.</param>
    public TrainerSetup(
        IHostEnvironment environment, string name, NesterovTrainerOptions options, int? budget, bool projects)
    {
        _environment = environment;
        Host = environment.Register(name);
        Options = options;
        Budget = budget;
        Settings = new SolverSettings
        {
            Method = options.Method,
            Tolerance = options.ConvergenceTolerance,
            MostPasses = options.MaximumNumberOfIterations,
            Seed = options.Seed ?? MLNetInternals.GetSeed(Host),
            Projects = projects,
            BatchSize = options.BatchSize,
            StepScale = options.StepScale,
        };
    }

    public IHost Host { get; }

    public NesterovTrainerOptions Options { get; }

    public SolverSettings Settings { get; }

    /// <summary>The most weights that a model may have.</summary>
    public int? Budget { get; }

    public string TemporaryFolder => Options.TemporaryDirectory ?? MLNetInternals.GetTemporaryFolder(_environment);
}
