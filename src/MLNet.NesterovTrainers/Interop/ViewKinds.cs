using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.Interop;

/// <summary>
/// What can be told about how ML.NET's own views behave under parallel cursors. A view that is not recognised gets one
/// cursor.
/// </summary>
internal static class ViewKinds
{
    // The transforms whose output depends on the row alone. Others may race, as custom mappings can, or keep state, as
    // LDA's sampler does.
    private static readonly HashSet<string> PureTransforms =
    [
        "ApproximatedKernelTransformer",
        "ColumnConcatenatingTransformer",
        "ColumnCopyingTransformer",
        "CustomStopWordsRemovingTransformer",
        "ExpressionTransformer",
        "HashingTransformer",
        "KeyToBinaryVectorMappingTransformer",
        "KeyToValueMappingTransformer",
        "KeyToVectorMappingTransformer",
        "LpNormNormalizingTransformer",
        "MissingValueDroppingTransformer",
        "MissingValueIndicatorTransformer",
        "MissingValueReplacingTransformer",
        "NgramExtractingTransformer",
        "NgramHashingTransformer",
        "NormalizingTransformer",
        "PrincipalComponentAnalysisTransformer",
        "SlotsDroppingTransformer",
        "StopWordsRemovingTransformer",
        "TextNormalizingTransformer",
        "TokenizingByCharactersTransformer",
        "TypeConvertingTransformer",
        "ValueMappingTransformer",
        "ValueToKeyMappingTransformer",
        "WordEmbeddingTransformer",
        "WordTokenizingTransformer",
    ];

    public static bool IsCache(IDataView view) => view.GetType().FullName == "Microsoft.ML.Data.CacheDataView";

    public static bool IsBinaryLoader(IDataView view) => IsMLNets(view.GetType()) && view.GetType().Name == "BinaryLoader";

    /// <summary>
    /// Whether a view is safe to read on several threads, and does enough on each row to pay for it: it parses text, or
    /// has two or more transforms.
    /// </summary>
    public static bool GainsFromParallelCursors(IDataView view)
    {
        int work = 0;
        for (IDataView? link = view; link is not null && !IsCache(link); link = SourceOf(link))
        {
            Type type = link.GetType();
            if (!IsMLNets(type))
            {
                continue;
            }

            if (type.Name == "RowToRowMapperTransform")
            {
                if (!IsPure(MapperOf(link)?.GetType()))
                {
                    return false;
                }

                work++;
            }
            else if (RunsUserCode(type))
            {
                return false;
            }
            else if (type.DeclaringType == typeof(TextLoader))
            {
                work += 2;
            }
        }

        return work >= 2;
    }

    /// <summary>The view that one of ML.NET's reads from; null for a loader, or if ML.NET does not tell.</summary>
    public static IDataView? SourceOf(IDataView view)
    {
        if (view is IViewWrapper wrapper)
        {
            return wrapper.Inner;
        }

        Type type = view.GetType();
        if (IsCache(view))
        {
            return type.GetField("_subsetInput", MLNetInternals.AnyInstance)?.GetValue(view) as IDataView;
        }

        if (!IsMLNets(type))
        {
            return null;
        }

        object? source = type.GetProperty("Source", MLNetInternals.AnyInstance)?.GetValue(view)
            ?? type.GetField("_source", MLNetInternals.AnyInstance)?.GetValue(view);
        return source as IDataView;
    }

    /// <summary>The transformer that gave a view, if that maps each row to one; null for any other view.</summary>
    public static object? TransformerOf(IDataView view)
    {
        object? mapper = MapperOf(view);
        return mapper?.GetType().GetInterface("IRowMapper")?.GetMethod("GetTransformer")?.Invoke(mapper, null);
    }

    /// <summary>
    /// ML.NET wraps what a source throws while its rows are dealt out to several cursors, once for each time that they
    /// are.
    /// </summary>
    public static Exception? CauseOfSplitterFault(Exception error)
    {
        bool isWrapper = error is InvalidOperationException
            && error.Message.StartsWith("Splitter/consolidator", StringComparison.Ordinal);
        if (!isWrapper || error.InnerException is null)
        {
            return null;
        }

        return CauseOfSplitterFault(error.InnerException) ?? error.InnerException;
    }

    /// <summary>What computes the new columns of a transform that maps each row to one.</summary>
    private static object? MapperOf(IDataView view) =>
        view.GetType().Name == "RowToRowMapperTransform"
            ? view.GetType().GetField("_mapper", MLNetInternals.AnyInstance)?.GetValue(view)
            : null;

    private static bool IsPure(Type? mapper) =>
        mapper?.DeclaringType is { } transformer && IsMLNets(transformer) && PureTransforms.Contains(transformer.Name);

    // Only the names of ML.NET's own types count. A full name would hold the user's row class too.
    private static bool RunsUserCode(Type view)
    {
        string names = view.DeclaringType?.Name + view.Name;
        return names.Contains("Custom", StringComparison.Ordinal)
            || names.Contains("Lambda", StringComparison.Ordinal)
            || names.Contains("Stateful", StringComparison.Ordinal);
    }

    private static bool IsMLNets(Type type) =>
        type.Namespace?.StartsWith("Microsoft.ML.", StringComparison.Ordinal) == true;
}
