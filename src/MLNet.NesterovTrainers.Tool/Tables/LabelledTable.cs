using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>Typed input columns, each row's class, and how they were read.</summary>
/// <param name="Inputs">None is called "Label" or "Features".</param>
/// <param name="Labels">Each row's class, in the file's commonest spelling of it.</param>
/// <param name="Format">How to read another file in the same way.</param>
internal sealed record LabelledTable(Column[] Inputs, string[] Labels, FileFormat Format)
{
    public const int LeastPerClass = 5;

    // No input can have these names, because the reader turns a tab in a name into a space.
    public const string WeightName = "row\tweight";
    public const string SamplingKeyName = "sampling\tkey";

    /// <summary>At first from the rarest on. Of two classes, the first is the positive one.</summary>
    public string[] Classes { get; init; } =
    [
        .. Labels.GroupBy(label => label)
            .OrderBy(same => same.Count())
            .ThenBy(same => same.Key, StringComparer.Ordinal)
            .Select(same => same.Key),
    ];

    /// <summary>How many rows each row counts for. Null if all count once.</summary>
    public double[]? Weights { get; init; }

    /// <summary>Rows with one key are held out together. Null if there is no such column.</summary>
    public Column? SamplingKeys { get; init; }

    public string LabelName => Format.Label.Name;

    /// <summary>The rows of several tables that have the same columns and classes, and no sampling keys.</summary>
    public static LabelledTable Join(IReadOnlyList<LabelledTable> parts) => parts[0] with
    {
        Inputs =
        [
            .. parts[0].Inputs.Select((one, k) => one with { Values = [.. parts.SelectMany(part => part.Inputs[k])] }),
        ],
        Labels = [.. parts.SelectMany(part => part.Labels)],
        Weights = parts[0].Weights is null ? null : [.. parts.SelectMany(part => part.Weights!)],
    };

    /// <summary>Whether a number can be a row's weight, which ML.NET holds as a Single.</summary>
    public static bool IsWeight(double number) => number is >= 0 and <= float.MaxValue;

    /// <summary>The error for a cell that is no weight. Both texts are quoted already.</summary>
    public static FormatException NoWeight(string column, string cell) =>
        new($"A weight must be a number from 0 on, but column {column} has {cell}.");

    public Column InputNamed(string name) => Inputs.Single(column => column.Name == name);

    public double WeightOf(int row) => Weights?[row] ?? 1;

    public LabelledTable Subset(int[] rows) => this with
    {
        Inputs = Array.ConvertAll(Inputs, column => column.Subset(rows)),
        Labels = Array.ConvertAll(rows, row => Labels[row]),
        Weights = Weights is null ? null : Array.ConvertAll(rows, WeightOf),
        SamplingKeys = SamplingKeys?.Subset(rows),
    };

    /// <summary>The places of all rows, in an order that is random but the same on every run.</summary>
    public int[] ShuffledRows()
    {
        int[] rows = [.. Enumerable.Range(0, Labels.Length)];
        new Random(1).Shuffle(rows);
        return rows;
    }

    /// <summary>At most so many rows, drawn at random but the same on every run.</summary>
    public LabelledTable Sample(int most) => Labels.Length <= most ? this : Subset(ShuffledRows()[..most]);

    /// <summary>Draws about so many rows of a table with weights, each in proportion to its weight.</summary>
    /// <param name="order">The places of all rows, in the order to go through them.</param>
    /// <param name="draws">How many to draw. A heavy row is drawn more than once.</param>
    public int[] DrawByWeight(IEnumerable<int> order, int draws)
    {
        // Lay the rows end to end, each as long as its weight, and take the row at every step along them.
        double step = Weights!.Sum() / draws;
        double reached = 0;
        List<int> drawn = [];
        foreach (int row in order)
        {
            reached += WeightOf(row);
            while ((drawn.Count + 0.5) * step < reached)
            {
                drawn.Add(row);
            }
        }

        return [.. drawn];
    }

    /// <summary>The inputs, any weights and keys, and "Label": Boolean for two classes, and text for more.</summary>
    public ColumnsView ToView()
    {
        Column label = Classes.Length == 2
            ? new Column("Label", ColumnKind.Boolean, [.. Labels.Select(each => each == Classes[0])])
            : new Column("Label", ColumnKind.Category, [.. Labels]);
        List<Column> columns = [.. Inputs, label];
        if (Weights is not null)
        {
            object[] singles = [.. Weights.Select(weight => (float)weight)];
            columns.Add(new Column(WeightName, ColumnKind.Number, singles) { Type = NumberDataViewType.Single });
        }

        if (SamplingKeys is not null)
        {
            columns.Add(SamplingKeys with { Name = SamplingKeyName });
        }

        return new ColumnsView([.. columns], Labels.Length);
    }
}
