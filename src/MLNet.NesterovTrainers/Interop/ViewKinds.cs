using System.Reflection;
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

    private static Type Transform => TypeOfData("IDataTransform");

    public static bool IsCache(IDataView view) => view.GetType() == TypeOfData("CacheDataView");

    public static bool IsBinaryLoader(IDataView view) => view.GetType() == TypeOfData("IO.BinaryLoader");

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
                work += link is IViewWrapper { IsCostly: true } ? 2 : 0;
                continue;
            }

            if (MapperOf(link) is { } mapper)
            {
                if (!IsPure(mapper.GetType()))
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

    /// <summary>The view that one of ML.NET's reads from; null for a loader, and for a view of another library.</summary>
    public static IDataView? SourceOf(IDataView view)
    {
        if (view is IViewWrapper wrapper)
        {
            return wrapper.Inner;
        }

        if (IsCache(view))
        {
            return MLNetInternals.Read<IDataView>(view, "_subsetInput");
        }

        if (Transform.IsInstanceOfType(view))
        {
            return (IDataView?)MLNetInternals.FindMethod(Transform, "get_Source").Invoke(view, null);
        }

        // A few views wrap another without being a transform. Any that is not known counts as a loader.
        FieldInfo? source = IsMLNets(view.GetType()) ? view.GetType().GetField("_source", MLNetInternals.AnyInstance) : null;
        return source?.GetValue(view) as IDataView;
    }

    /// <summary>The transformer that gave a view, if that maps each row to one; null for any other view.</summary>
    public static object? TransformerOf(IDataView view) =>
        MapperOf(view) is { } mapper
            ? MLNetInternals.FindMethod(TypeOfData("IRowMapper"), "GetTransformer").Invoke(mapper, null)
            : null;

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
        view.GetType() == TypeOfData("RowToRowMapperTransform") ? MLNetInternals.Read<object>(view, "_mapper") : null;

    private static Type TypeOfData(string name) =>
        MLNetInternals.FindType(typeof(MLContext).Assembly, $"Microsoft.ML.Data.{name}");

    private static bool IsPure(Type mapper) =>
        mapper.DeclaringType is { } transformer && IsMLNets(transformer) && PureTransforms.Contains(transformer.Name);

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
