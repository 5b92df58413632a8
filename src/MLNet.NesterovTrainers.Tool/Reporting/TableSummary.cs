using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>Says what was read.</summary>
internal static class TableSummary
{
    private const int MostValuesListed = 5;

    /// <summary>The rows, the classes, and the columns of each kind.</summary>
    public static IEnumerable<string> Brief(LabelledTable table) =>
    [
        Headline(table),
        .. table.Inputs.GroupBy(KindOf, NameOf)
            .Select(kind => $"{kind.Key}: {ColumnRoles.List([.. kind])}"),
    ];

    /// <summary>The rows, the classes, and a line for each column.</summary>
    public static IEnumerable<string> Full(LabelledTable table) =>
        [Headline(table), .. table.Inputs.Select(column => $"{Excerpt.Of(column.Name)}: {ValuesOf(column)}")];

    private static string Headline(LabelledTable table) =>
        $"{table.Labels.Length:N0} rows. The label {Excerpt.Quoted(table.LabelName)} has {table.Classes.Length} "
        + $"classes: {Commonest(table.Labels)}.";

    private static string NameOf(Column column) =>
        column.Type is VectorDataViewType vector ? $"{vector.Size:N0}" : Excerpt.Of(column.Name);

    private static string KindOf(Column column) => column.Kind switch
    {
        ColumnKind.Number => "Numbers",
        ColumnKind.Date => "Dates",
        ColumnKind.Boolean => "Booleans",
        ColumnKind.Text => "Free text",
        ColumnKind.Vector => "LIBSVM features",
        _ => "Categories",
    };

    private static string ValuesOf(Column column)
    {
        if (column.Kind is ColumnKind.Text or ColumnKind.Vector)
        {
            return $"{KindOf(column)}, {column.Count(Column.IsMissing)} missing";
        }

        if (column.Kind == ColumnKind.Boolean)
        {
            return $"Booleans: {Commonest([.. column.Select(value => $"{value}")])}";
        }

        if (column.Kind == ColumnKind.Category)
        {
            string[] cells = [.. column.Cast<string>().Where(cell => cell.Length > 0)];
            return $"{cells.Distinct().Count()} categories, {column.Count - cells.Length} missing: {Commonest(cells)}";
        }

        double[] known = Array.FindAll(column.Quantities(), value => !double.IsNaN(value));
        Func<double, string> show = column.Kind == ColumnKind.Date ? Excerpt.DayOf : value => $"{value:G8}";
        string range = known.Length == 0
            ? ""
            : $" from {show(known.Min())} to {show(known.Max())}, mean {show(known.Average())}";
        return $"{KindOf(column).ToLowerInvariant()}{range}, {column.Count - known.Length} missing";
    }

    private static string Commonest(string[] values)
    {
        string[] counts =
        [
            .. values.GroupBy(value => value)
                .OrderByDescending(same => same.Count())
                .ThenBy(same => same.Key, StringComparer.Ordinal)
                .Take(MostValuesListed + 1)
                .Select((same, k) => k < MostValuesListed ? $"{Excerpt.Of(same.Key)} ({same.Count()})" : "\u2026"),
        ];
        return string.Join(", ", counts);
    }
}
