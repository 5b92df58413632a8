using System.Globalization;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>
/// Converts between values and the cells that a card reads. As <see cref="ScorecardInput"/> says, only a text is held
/// as text: a Boolean and a key are numbers here, though a table's terms spell them out.
/// </summary>
internal static class InputValues
{
    public static bool IsMissing(Cell cell) => double.IsNaN(cell.Number) && cell.Text.Length == 0;

    /// <summary>The cell of a value in one of ML.NET's own types.</summary>
    public static Cell CellOf<T>(T value, bool isKey) => value switch
    {
        float number => Cell.Of(number),
        ReadOnlyMemory<char> text => Cell.Of(text.ToString()),
        DateTime date => Cell.OfDate(date.Ticks),
        DateTimeOffset date => Cell.OfDate(date.UtcTicks),
        TimeSpan span => Cell.Of(span.Ticks),
        _ => OfNumber(Convert.ToDouble(value, CultureInfo.InvariantCulture), isKey),
    };

    /// <summary>The cells of the values that a user gives by name.</summary>
    public static Cell[] CellsOf(IReadOnlyList<ScorecardInput> inputs, IReadOnlyDictionary<string, object?> row)
    {
        var cells = new Cell[inputs.Count];
        for (int place = 0; place < cells.Length; place++)
        {
            ScorecardInput input = inputs[place];
            if (!row.TryGetValue(input.Name, out object? value))
            {
                throw new ArgumentException(
                    $"The row has no entry for '{input.Name}'. Give null if its value is missing.", nameof(row));
            }

            cells[place] = value is null or DBNull ? Cell.Missing : Read(input, value);
        }

        return cells;
    }

    /// <summary>A cell of a table's term, as a card holds it.</summary>
    public static Cell FromTable(Cell cell, InputKind kind) => kind switch
    {
        _ when IsMissing(cell) => Cell.Missing,
        InputKind.Boolean => Cell.Of(cell.Text == bool.TrueString ? 1 : 0),
        InputKind.Key => Cell.Of(ValueText.Parse(cell.Text)),
        _ => cell,
    };

    /// <summary>A cell as <see cref="ScorecardInput.Typical"/> gives it.</summary>
    public static object? ValueOf(Cell cell, Type valueType) => valueType switch
    {
        _ when IsMissing(cell) => null,
        _ when valueType == typeof(string) => cell.Text,
        _ when valueType == typeof(bool) => cell.Number != 0,
        _ when valueType == typeof(DateTime) => DateOf(cell.Number),
        _ when valueType == typeof(DateTimeOffset) => new DateTimeOffset(DateOf(cell.Number), TimeSpan.Zero),
        _ when valueType == typeof(TimeSpan) => new TimeSpan(long.CreateSaturating(cell.Number)),
        _ => cell.Number,
    };

    private static DateTime DateOf(double ticks) =>
        new(Math.Clamp(long.CreateSaturating(ticks), 0, DateTime.MaxValue.Ticks));

    private static Cell OfNumber(double number, bool isKey) => isKey && number == 0 ? Cell.Missing : Cell.Of(number);

    private static Cell Read(ScorecardInput input, object value)
    {
        // A key is given as the number that is stored.
        DataViewType type = input.IsKey ? NumberDataViewType.Double : input.ItemType;
        var scalar = new TermInput(input.Name, type);
        Cell cell = FromTable(CellReading.Read(scalar, value), scalar.Kind);
        if (!input.IsKey || IsMissing(cell))
        {
            return cell;
        }

        if (cell.Number < 0 || !double.IsInteger(cell.Number))
        {
            throw new ArgumentException(
                FormattableString.Invariant(
                    $"'{input.Name}' takes a key, which is a whole number from 1, and '{value}' is not one."),
                nameof(value));
        }

        return OfNumber(cell.Number, isKey: true);
    }
}
