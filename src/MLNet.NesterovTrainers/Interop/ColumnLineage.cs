using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.Interop;

/// <summary>Traces the slots of a column back through the transforms of a view. What cannot be told has no slots.</summary>
internal static class ColumnLineage
{
    /// <summary>The number of a column's slots. A scalar has one.</summary>
    public static int SizeOf(DataViewSchema.Column column) => (column.Type as VectorDataViewType)?.Size ?? 1;

    /// <summary>The slots of a column that were made from an input column, and from nothing else.</summary>
    public static List<Range> SlotsFrom(string input, IDataView view, string column)
    {
        if (view.Schema.GetColumnOrNull(column) is not { } made)
        {
            return [];
        }

        if (column == input)
        {
            return [0..SizeOf(made)];
        }

        if (ViewKinds.SourceOf(view) is not { } source)
        {
            return [];
        }

        object? mapper = ViewKinds.MapperOf(view);
        if (mapper is null || view is not IRowToRowMapper rowMapper)
        {
            // A filter, a cache or a choice of columns.
            return SlotsFrom(input, source, column);
        }

        if (ConcatenatedInto(column, mapper) is { } parts)
        {
            return SlotsOfParts(input, source, parts);
        }

        if (rowMapper.GetDependencies([made]).ToArray() is not [var origin])
        {
            return [];
        }

        List<Range> slots = SlotsFrom(input, source, origin.Name);
        if (slots.Sum(range => range.End.Value - range.Start.Value) == SizeOf(origin) && slots.Count > 0)
        {
            return [0..SizeOf(made)];
        }

        bool isPassedOn = view.Schema.Count(each => each.Name == column) == source.Schema.Count(each => each.Name == column);
        return isPassedOn || KeepsSlots(mapper) ? slots : [];
    }

    private static List<Range> SlotsOfParts(string input, IDataView source, string[] parts)
    {
        List<Range> slots = [];
        int offset = 0;
        foreach (string part in parts)
        {
            slots.AddRange(SlotsFrom(input, source, part).Select(range => (offset + range.Start.Value)..(offset + range.End.Value)));
            offset += SizeOf(source.Schema[part]);
        }

        return slots;
    }

    private static string[]? ConcatenatedInto(string column, object mapper) =>
        InternalTransformers.ConcatenatedInto(column, mapper.GetType().GetField("_parent", MLNetInternals.AnyInstance)?.GetValue(mapper));

    private static bool KeepsSlots(object mapper) => mapper.GetType().DeclaringType?.Name
        is "NormalizingTransformer" or "LpNormNormalizingTransformer" or "MissingValueReplacingTransformer" or "ColumnCopyingTransformer" or "TypeConvertingTransformer" or "ExpressionTransformer";
}
