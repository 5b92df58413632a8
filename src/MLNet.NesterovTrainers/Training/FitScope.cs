using Microsoft.ML;
using Microsoft.ML.Runtime;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>What lives for one fit: its log, its threads, and its one copy of the rows.</summary>
internal sealed class FitScope : IDisposable
{
    private readonly RowStore _store;
    private ProblemContext? _context;

    public FitScope(IHost host, NesterovTrainerOptions options, SolverSettings settings)
    {
        (Options, Settings) = (options, settings);
        Workers = new Workers(options.NumberOfThreads ?? Environment.ProcessorCount, options.CancellationToken, MLNetInternals.GetCancellation(host));
        Workers.ThrowIfCancelled();
        Log = new TrainingLog(host, options.Logger);
        _store = new RowStore(options.MemoryBudgetInBytes ?? (GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2), options.TemporaryDirectory ?? Path.GetTempPath());
    }

    public NesterovTrainerOptions Options { get; }

    public SolverSettings Settings { get; }

    public Workers Workers { get; }

    public TrainingLog Log { get; }

    public (TrainingData Data, ProblemContext Context) Read(IDataView input, TrainingColumns columns)
    {
        Diagnosis.DescribeOptions(Settings, Log);
        var data = TrainingData.Read(input, columns, new ClassWeighting(Options.PositiveInstanceWeight, Options.BalanceClasses), _store, Workers);
        Diagnosis.DescribeStorage(data, Log);
        _context = new ProblemContext(Settings, Workers, Log, Options.Progress, new ColumnFacts(data.Rows, Settings.FitBias, Options.StandardizeFeatures, Workers));
        return (data, _context);
    }

    public void Dispose()
    {
        _context?.Columns.Dispose();
        _store.Dispose();
        Log.Dispose();
    }
}
