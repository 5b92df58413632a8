using Microsoft.ML;

namespace MLNet.NesterovTrainers.Interop;

/// <summary>What can be told about how ML.NET's own views behave under parallel cursors. A view that is not recognised gets one cursor.</summary>
internal static class ViewKinds
{
    public static bool IsCache(IDataView view) => view.GetType().FullName == "Microsoft.ML.Data.CacheDataView";

    public static bool GainsFromParallelCursors(IDataView view) => view is null;

    /// <summary>ML.NET wraps what a source throws while its rows are dealt out to several cursors.</summary>
    public static Exception? CauseOfSplitterFault(InvalidOperationException error) =>
        error.Message.StartsWith("Splitter/consolidator", StringComparison.Ordinal) ? error.InnerException : null;
}
