using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>What a column was like in training, so that a change in later rows can be noticed.</summary>
/// <param name="Rows">How many rows there were.</param>
/// <param name="Missing">How many of them had no value.</param>
/// <param name="Strange">
/// How many of them would have been strange if they had been new: outside the range, or of an unseen category.
/// </param>
internal sealed record ColumnSummary(int Rows, int Missing, int Strange)
{
    // A curve is level outside the middle 99% of the training values.
    private const int RowsForOneInATail = 200;

    /// <summary>Where the middle 99% of the <see cref="SizeOf"/> start. Null if the values have no size.</summary>
    public double? Low { get; init; }

    /// <summary>Where they end.</summary>
    public double? High { get; init; }

    /// <param name="column">The training rows.</param>
    /// <param name="known">The categories that the model file lists.</param>
    public static ColumnSummary Of(Column column, string[]? known)
    {
        object[] present = Array.FindAll(column.Values, value => !Column.IsMissing(value));
        var summary = new ColumnSummary(column.Count, Missing: column.Count - present.Length, Strange: 0);
        if (column.Kind == ColumnKind.Category)
        {
            // Without its only row, a category would have been unseen.
            HashSet<object> listed = [.. known ?? []];
            var categories = present.GroupBy(value => value);
            var strange = categories.Where(same => same.Count() == 1 || !listed.Contains(same.Key));
            return summary with { Strange = strange.Sum(same => same.Count()) };
        }

        double[] sizes = Array.ConvertAll(present, SizeOf);
        double[] finite = Array.FindAll(sizes, double.IsFinite);
        if (finite.Length == 0)
        {
            return summary;
        }

        Array.Sort(finite);
        int tail = finite.Length / RowsForOneInATail;
        (double low, double high) = (finite[tail], finite[^(tail + 1)]);

        // The two rows that mark the ends would have been outside the range of the others.
        int outside = sizes.Count(size => size < low || size > high) + 2;
        return summary with { Low = low, High = high, Strange = Math.Min(outside, column.Count) };
    }

    /// <summary>A number, the ticks of a date, or the length of a vector. Anything else is NaN.</summary>
    public static double SizeOf(object value) => value switch
    {
        double or DateTime => Column.QuantityOf(value),
        VBuffer<float> vector => Math.Sqrt(vector.Items().Sum(item => (double)item.Value * item.Value)),
        _ => double.NaN,
    };
}
