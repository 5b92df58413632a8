using System.Collections;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>What a column holds.</summary>
internal enum ColumnKind
{
    Number,
    Date,
    Boolean,
    Category,

    /// <summary>Free text, of which the model reads the words.</summary>
    Text,

    /// <summary>All the features of a LIBSVM file.</summary>
    Vector,
}

/// <summary>
/// A typed value for each row: a Double, a DateTime, a Boolean, a String or a vector. A missing number is NaN and a
/// missing date is the default one, as FeaturizeTable expects. Any other missing value is the empty text.
/// </summary>
internal sealed record Column(string Name, ColumnKind Kind, object[] Values) : IReadOnlyList<object>
{
    /// <summary>The type that ML.NET sees. A vector's must be given.</summary>
    public DataViewType Type { get; init; } = Kind switch
    {
        ColumnKind.Number => NumberDataViewType.Double,
        ColumnKind.Date => DateTimeDataViewType.Instance,
        ColumnKind.Boolean => BooleanDataViewType.Instance,
        _ => TextDataViewType.Instance,
    };

    /// <summary>The names of a vector's slots.</summary>
    public DataViewSchema.Annotations? Annotations { get; init; }

    public int Count => Values.Length;

    public bool IsQuantity => Kind is ColumnKind.Number or ColumnKind.Date;

    public object this[int row] => Values[row];

    public static bool IsMissing(object value) => value is string { Length: 0 } or double.NaN or DateTime { Ticks: 0 };

    /// <summary>A number, the ticks of a date, or 1 or 0 for a Boolean. Anything else is NaN.</summary>
    public static double QuantityOf(object value) => value switch
    {
        double number => number,
        DateTime { Ticks: > 0 } date => date.Ticks,
        bool flag => flag ? 1 : 0,
        _ => double.NaN,
    };

    /// <summary>The values that one input of a card reads. A slot of a vector becomes a column of numbers.</summary>
    public static Column Of(ScorecardInput input, Column[] columns)
    {
        Column column = columns.Single(each => each.Name == input.ColumnName);
        if (input.Slot is not int slot)
        {
            return column;
        }

        object NumberOf(object vector) => (double)((VBuffer<float>)vector).GetItemOrDefault(slot);
        return new Column(input.Name, ColumnKind.Number, Array.ConvertAll(column.Values, NumberOf));
    }

    /// <summary>A new array with the <see cref="QuantityOf"/> of each row.</summary>
    public double[] Quantities() => Array.ConvertAll(Values, QuantityOf);

    public Column Subset(int[] rows) => this with { Values = Array.ConvertAll(rows, row => Values[row]) };

    public IEnumerator<object> GetEnumerator() => Values.AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
