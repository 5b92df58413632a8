using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.TestData;

/// <summary>
/// Seeded random rows with a column of every type that FeaturizeTable takes, in a random order and under awkward names.
/// Beside them stand a Boolean "Label" and a text "Class". Some of the columns decide those, alone and in pairs.
/// </summary>
public sealed class RandomTable
{
    /// <summary>Texts that break code which does not quote, and some that a collation takes to be equal.</summary>
    public static readonly IReadOnlyList<string> AwkwardTexts =
    [
        "a", "A", "a ", " a", "it's", "say \"hi\"", @"back\slash\", "line\nbreak", "cr\r\nlf", "tab\t", "*/ /* -- //",
        "'; DROP TABLE t; --", "[x]]", "`y`", "{0} $z @w", "class", "select", "NULL", "é", "e\u0301", "ß", "ss", "日本語",
        "😀", "عربى", "x\u2028y", "x\u0085y", "x\u001Fy\\s", "<b>&amp;", "100%_", "1", "1.0", "(other)", "(missing)",
    ];

    /// <summary>Names that are no identifiers, or that become the same one. None differ in case alone.</summary>
    public static readonly IReadOnlyList<string> AwkwardNames =
    [
        "a b", "a_b", "a-b", "a.b", "it's", "say \"hi\"", @"back\slash", "line\nbreak", "*/ /* -- //", "[x]]", "`y`",
        "{0} $z @w", "class", "select", "int", "1st", "_", "?", "größe", "日本語", "😀", "x\u2028y", "<b>&amp;", "Input",
        "ToString", "Reasons", "Math", "row", "value", "Features.Working0",
    ];

    private const int MostClasses = 4;

    private readonly RandomColumn[] _columns;
    private readonly Dictionary<string, object[]> _values = [];
    private readonly string[] _classes;
    private readonly int _seed;

    /// <param name="seed">It decides the names, the distributions, how the labels depend on them, and the rows.</param>
    /// <param name="rows">How many. They have missing values and rare categories, but nothing infinite.</param>
    /// <param name="awkwardNames">Otherwise a column is named after its type: "Single", "Key", "Singles".</param>
    public RandomTable(int seed, int rows, bool awkwardNames = true)
    {
        _seed = seed;
        var random = new Random(seed);
        _columns = RandomColumn.OneOfEachType(random);
        random.Shuffle(_columns);
        _classes = Sample(AwkwardTexts, random, random.Next(3, MostClasses + 1));
        string[] names = Sample(AwkwardNames, random, _columns.Length);
        Inputs = awkwardNames ? names : Array.ConvertAll(_columns, column => column.PlainName);
        RowCount = rows;
        View = Fill(random, awkward: false);
    }

    private RandomTable(RandomTable table, int rows)
    {
        (_seed, _columns, _classes, Inputs) = (table._seed, table._columns, table._classes, table.Inputs);
        RowCount = rows;
        View = Fill(new Random(~_seed), awkward: true);
    }

    /// <summary>The names of the columns but the two labels.</summary>
    public string[] Inputs { get; }

    public int RowCount { get; }

    public IDataView View { get; }

    /// <summary>New rows of the same columns, with many missing, unseen, infinite and out-of-range values.</summary>
    public RandomTable AwkwardRows(int rows) => new(this, rows);

    /// <summary>The name of the column that would be called "Single", "Text" and so on.</summary>
    public string NameOf(string plainName) =>
        Inputs[Array.FindIndex(_columns, column => column.PlainName == plainName)];

    /// <summary>A value in its column's type, with a string for a text. A key is the number that is stored.</summary>
    /// <param name="column">The column.</param>
    /// <param name="slot">The slot of a vector; null for a scalar.</param>
    /// <param name="row">The row, from 0.</param>
    public object ValueOf(string column, int? slot, int row) =>
        slot is int index ? ((Array)_values[column][row]).GetValue(index)! : _values[column][row];

    private static string[] Sample(IEnumerable<string> texts, Random random, int count) =>
        [.. texts.OrderBy(_ => random.Next()).Take(count)];

    private TableOfValues Fill(Random random, bool awkward)
    {
        List<(string, DataViewType, object[])> columns = [];
        double[][] signals = new double[_columns.Length][];
        for (int k = 0; k < _columns.Length; k++)
        {
            (object Value, double Signal)[] cells =
                [.. Enumerable.Range(0, RowCount).Select(_ => _columns[k].Next(random, awkward))];
            signals[k] = Array.ConvertAll(cells, cell => cell.Signal);
            _values[Inputs[k]] = Array.ConvertAll(cells, cell => cell.Value);
            columns.Add((Inputs[k], _columns[k].Type, _values[Inputs[k]]));
        }

        // The columns are in a random order, so a place stands for any type.
        double Risk(int row, int first) =>
            signals[first..(first + 6)].Sum(signal => signal[row])
            + (2 * signals[first][row] * signals[first + 7][row])
            + random.NextDouble() - 0.5;

        object ClassOf(int row) => _classes[Enumerable.Range(0, _classes.Length).MaxBy(k => Risk(row, first: 3 * k))];

        _values["Label"] = [.. Enumerable.Range(0, RowCount).Select(row => (object)(Risk(row, first: 0) > 0))];
        _values["Class"] = [.. Enumerable.Range(0, RowCount).Select(ClassOf)];
        columns.Add(("Label", BooleanDataViewType.Instance, _values["Label"]));
        columns.Add(("Class", TextDataViewType.Instance, _values["Class"]));
        return new TableOfValues([.. columns]);
    }
}
