using System.Collections;

namespace MLNet.NesterovTrainers.Export.Tests.Support;

/// <summary>What a format says of one row. NaN and null stand for SQL's NULL. Probabilities may be empty.</summary>
internal sealed record Prediction(double[] Scores, string? Label, double[] Probabilities);

/// <summary>The columns of a view that a card reads. A text is a string, and a vector an array.</summary>
internal sealed class Rows
{
    private readonly Dictionary<string, object[]> _values = [];

    public Rows(Scorecard card, IDataView view)
    {
        Columns = [.. card.Inputs.DistinctBy(input => input.ColumnName)];
        foreach (ScorecardInput column in Columns)
        {
            Type type = column.VectorSize is null ? column.ValueType : column.ValueType.MakeArrayType();
            object values = typeof(ColumnCursorExtensions)
                .GetMethod(nameof(ColumnCursorExtensions.GetColumn), [typeof(IDataView), typeof(string)])!
                .MakeGenericMethod(type)
                .Invoke(null, [view, column.ColumnName])!;
            _values[column.ColumnName] = [.. ((IEnumerable)values).Cast<object>()];
        }

        Count = (int)view.GetRowCount()!.Value;
    }

    /// <summary>The first input of each column.</summary>
    public ScorecardInput[] Columns { get; }

    public int Count { get; }

    public object Whole(ScorecardInput column, int row) => _values[column.ColumnName][row];

    public object Value(ScorecardInput input, int row) =>
        input.Slot is int slot ? ((Array)Whole(input, row)).GetValue(slot)! : Whole(input, row);
}
