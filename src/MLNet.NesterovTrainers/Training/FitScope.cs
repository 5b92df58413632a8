using Microsoft.ML;
using Microsoft.ML.Runtime;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>What lives for one fit: its log, its threads, and its rows.</summary>
internal sealed class FitScope : IDisposable
{
    private readonly MemoryBudget _budget;
    private readonly string _temporaryFolder;
    private readonly List<RowStore> _stores = [];
    private readonly List<ColumnFacts> _facts = [];

    public FitScope(IHost host, NesterovTrainerOptions options, SolverSettings settings, string temporaryFolder)
    {
        Options = options;
        Settings = settings;
        Workers = new Workers(options.NumberOfThreads ?? Environment.ProcessorCount, options.CancellationToken, MLNetInternals.GetCancellation(host));
        Workers.ThrowIfCancelled();
        Log = new TrainingLog(host, options.Logger);
        _budget = options.MemoryBudgetInBytes is long bytes ? new MemoryBudget(bytes) : MemoryBudget.Shared;
        _temporaryFolder = temporaryFolder;
    }

    public NesterovTrainerOptions Options { get; }

    public SolverSettings Settings { get; }

    public Workers Workers { get; }

    public TrainingLog Log { get; }

    public TrainingData Read(IDataView input, TrainingColumns columns, ClassWeighting weighting)
    {
        Diagnosis.DescribeOptions(Settings, Log);
        var data = TrainingData.Read(input, columns, weighting, NewStore(), Workers);
        Diagnosis.DescribeStorage(data, Log);
        return data;
    }

    /// <summary>Storage for rows within the fit's budget, which lasts as long as the fit.</summary>
    public RowStore NewStore()
    {
        _stores.Add(new RowStore(_budget, _temporaryFolder));
        return _stores[^1];
    }

    /// <summary>The context of the problems on some rows, which lasts as long as the fit.</summary>
    public ProblemContext ContextFor(RowSet rows, SolverSettings? settings = null)
    {
        settings ??= Settings;
        _facts.Add(new ColumnFacts(rows, settings.FitBias, Options.StandardizeFeatures, Workers));
        return new ProblemContext(settings, Workers, Log, Options.Progress, _facts[^1]);
    }

    public void Dispose()
    {
        _facts.ForEach(facts => facts.Dispose());
        _stores.ForEach(store => store.Dispose());
        Log.Dispose();
    }
}
