using Microsoft.ML.Runtime;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Optimization;

namespace MLNet.NesterovTrainers.Training;

/// <summary>What every trainer is made of: its place in ML.NET, and its recipe.</summary>
internal sealed class TrainerCore
{
    private readonly IHostEnvironment _environment;
    private readonly SolverSettings _settings;

    public TrainerCore(IHostEnvironment environment, Recipe recipe)
    {
        Recipe = recipe;
        Host = environment.Register(recipe is PsgRecipe ? "NesterovPsg" : "NesterovSrsg");
        if (recipe.Options.NumberOfThreads != 1)
        {
            WarmUp.ForTrainer();
        }

        _environment = environment;
        _settings = new SolverSettings
        {
            Method = Options.Method,
            FitBias = Options.FitBias,
            Tolerance = Options.ConvergenceTolerance,
            MostPasses = Options.MaximumNumberOfIterations,
            Seed = Options.Seed ?? MLNetInternals.GetSeed(Host),
            Projects = recipe is PsgRecipe,
            BatchSize = Options.BatchSize,
            StepScale = Options.StepScale,
        };
    }

    public IHost Host { get; }

    public Recipe Recipe { get; }

    public NesterovTrainerOptions Options => Recipe.Options;

    public FitScope BeginFit() => new(Host, Options, _settings, Options.TemporaryDirectory ?? MLNetInternals.GetTemporaryFolder(_environment));
}
