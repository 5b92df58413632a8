using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.Interop;

/// <summary>The transform that made a column.</summary>
/// <param name="View">The view that the transform gives.</param>
/// <param name="Source">The view that it reads.</param>
/// <param name="Origins">The columns of <paramref name="Source"/> that the column depends on.</param>
/// <param name="Parts">If it is a concatenation, those columns in their order.</param>
/// <param name="Transform">The name of the transform's class.</param>
internal sealed record ColumnStep(
    IDataView View, IDataView Source, DataViewSchema.Column[] Origins, string[]? Parts, string Transform);

/// <summary>Finds where in the transforms of a view a column was made.</summary>
internal static class ColumnLineage
{
    /// <summary>The number of a column's slots. A scalar has one.</summary>
    public static int SizeOf(DataViewSchema.Column column) => (column.Type as VectorDataViewType)?.Size ?? 1;

    /// <summary>The first view that has a column as it is: the one that made it, or the one that loaded it.</summary>
    public static IDataView FirstWith(string column, IDataView view)
    {
        while (ViewKinds.SourceOf(view) is { } source && IsPassedOn(column, view, source))
        {
            view = source;
        }

        return view;
    }

    /// <summary>The transform that made a column; null if it was loaded, or if ML.NET does not tell.</summary>
    public static ColumnStep? StepOf(string column, IDataView view)
    {
        view = FirstWith(column, view);
        if (ViewKinds.SourceOf(view) is not { } source || view is not IRowToRowMapper rowMapper)
        {
            return null;
        }

        object? mapper = ViewKinds.MapperOf(view);
        object? transformer = mapper?.GetType().GetField("_parent", MLNetInternals.AnyInstance)?.GetValue(mapper);
        return new ColumnStep(
            view,
            source,
            [.. rowMapper.GetDependencies([view.Schema[column]])],
            InternalTransformers.ConcatenatedInto(column, transformer),
            (mapper?.GetType().DeclaringType ?? view.GetType()).Name);
    }

    /// <summary>A transform that replaces a column keeps the old one, hidden, under the same name.</summary>
    private static bool IsPassedOn(string column, IDataView view, IDataView source) =>
        view.Schema.Count(each => each.Name == column) <= source.Schema.Count(each => each.Name == column);
}
