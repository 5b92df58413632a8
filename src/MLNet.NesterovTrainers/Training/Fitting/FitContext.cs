using Microsoft.ML;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>
/// What lives for one fit: its rows, folds, memory, threads and log.
/// A fold or a class gets a copy with its share of the threads.
/// </summary>
internal sealed record FitContext : IDisposable
{
    // About what a solver takes for each row and column, and at most for its window.
    private const long BytesPerRow = 110;
    private const long BytesPerColumn = 200;
    private const long MostWindowBytes = 130_000_000;

    private readonly RowStore _store;
    private readonly Lazy<Folds> _folds;

    /// <summary>Reads the rows.</summary>
    public FitContext(TrainerSetup setup, IDataView input, TrainingColumns columns)
    {
        Setup = setup;
        Settings = setup.Settings;
        Rules = new RuleSet(Options, input, columns.Features);
        int threads = Options.NumberOfThreads ?? Environment.ProcessorCount;
        Workers = new Workers(threads, Options.CancellationToken, MLNetInternals.GetCancellation(setup.Host));
        Workers.ThrowIfCancelled();
        Log = new TrainingLog(setup.Host, Options.Logger);
        MemoryBudget budget = Options.MemoryBudgetInBytes is long bytes ? new MemoryBudget(bytes) : MemoryBudget.Shared;
        _store = new RowStore(budget, setup.TemporaryFolder);
        try
        {
            Diagnosis.DescribeOptions(Settings, Log);
            foreach (FormattableString warning in Rules.Warnings)
            {
                Log.Warning(warning);
            }

            Data = new TrainingData(input, columns, _store, Workers);
            Diagnosis.DescribeStorage(Data, Log);
            _folds = new(() => new Folds(Data, Options.NumberOfFolds, Settings.Seed, Log));
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public TrainerSetup Setup { get; }

    /// <summary>The rules for every class, or in the copy for a class, all that bind it.</summary>
    public RuleSet Rules { get; init; }

    public TrainingData Data { get; }

    /// <summary>The folds of a search and of probabilities. They are dealt on first use.</summary>
    public Folds Folds => _folds.Value;

    public SolverSettings Settings { get; init; }

    public Workers Workers { get; init; }

    public TrainingLog Log { get; init; }

    public NesterovTrainerOptions Options => Setup.Options;

    /// <summary>Memory that lasts as long as the fit.</summary>
    public Arena Arena => _store.Arena;

    /// <summary>
    /// Runs independent jobs, such as folds or classes: as many at once as the threads and the memory budget allow.
    /// With a listener they take turns, because it is promised the calling thread.
    /// </summary>
    public T[] SideBySide<T>(int jobs, Func<int, FitContext, T> job)
    {
        RowSet rows = Data.Rows;
        long windowBytes = Math.Min(MostWindowBytes, 8 * rows.ValueCount);
        long bytesPerJob = (BytesPerRow * rows.Count) + (BytesPerColumn * rows.Width) + windowBytes;
        return SideBySide(jobs, bytesPerJob, job);
    }

    /// <summary>The same for jobs that take another amount of memory than one solver does.</summary>
    public T[] SideBySide<T>(int jobs, long bytesPerJob, Func<int, FitContext, T> job)
    {
        int most = Options.Progress is null ? Math.Min(Workers.Threads, jobs) : 1;
        int atOnce = (int)Math.Clamp(_store.FreeBytes / Math.Max(1, bytesPerJob), 1, most);
        FitContext inner = this with { Workers = Workers.WithThreads(Workers.Threads / atOnce) };
        var results = new T[jobs];
        Workers.WithThreads(atOnce).Run(jobs, k => results[k] = job(k, inner));
        return results;
    }

    /// <summary>The copy for one of many classes: it has that class's rules, and names it in the log.</summary>
    public FitContext ForClass(string name) =>
        this with { Rules = Rules.ForClass(name), Log = Log.About($"Class '{name}'") };

    /// <summary>Tells the listener of a pass, if there is one.</summary>
    public void Announce(Penalty strengths, int pass, Certificate certificate, int nonZeros) =>
        Options.Progress?.Report(new TrainingProgress(certificate)
        {
            Iteration = pass,
            NonZeroWeights = nonZeros,
            L1Regularization = (float)strengths.L1Regularization,
            L2Regularization = (float)strengths.L2Regularization,
        });

    public void Dispose()
    {
        _store.Dispose();
        Log.Dispose();
    }
}
