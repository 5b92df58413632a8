using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.Interop;

/// <summary>What can be told about how ML.NET's own views behave under parallel cursors. A view that is not recognised gets one cursor.</summary>
internal static class ViewKinds
{
    public static bool IsCache(IDataView view) => view.GetType().FullName == "Microsoft.ML.Data.CacheDataView";

    /// <summary>
    /// Whether a view does enough work on each row to pay for dealing the rows out: it parses text, or has two or more transforms.
    /// A view with a custom mapping never qualifies, because that may race, as those in ML.NET's SVMLight loader do.
    /// </summary>
    public static bool GainsFromParallelCursors(IDataView view)
    {
        int work = 0;
        for (object? link = view; link?.GetType() is { } type && IsMLNets(type); link = type.GetProperty("Source", MLNetInternals.AnyInstance)?.GetValue(link))
        {
            bool maps = type.Name == "RowToRowMapperTransform";
            Type? worker = maps ? type.GetField("_mapper", MLNetInternals.AnyInstance)?.GetValue(link)?.GetType() : type;
            if (worker?.FullName is not { } name || !IsMLNets(worker) || name.Contains("Custom", StringComparison.Ordinal) || name.Contains("Lambda", StringComparison.Ordinal))
            {
                return false;
            }

            work += maps ? 1 : type.DeclaringType == typeof(TextLoader) ? 2 : 0;
        }

        return work >= 2;
    }

    /// <summary>ML.NET wraps what a source throws while its rows are dealt out to several cursors.</summary>
    public static Exception? CauseOfSplitterFault(InvalidOperationException error)
    {
        if (error.Message.StartsWith("Splitter/consolidator", StringComparison.Ordinal))
        {
            return error.InnerException;
        }

        return null;
    }

    private static bool IsMLNets(Type type) => type.Namespace?.StartsWith("Microsoft.ML.", StringComparison.Ordinal) == true;
}
