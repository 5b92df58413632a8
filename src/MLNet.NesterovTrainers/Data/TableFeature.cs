using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.Data;

/// <summary>What a feature of FeaturizeTable is. The names are stored in users' models.</summary>
internal enum TableFeatureKind
{
    /// <summary>0 up to <see cref="TableFeature.Low"/>, 1 from <see cref="TableFeature.High"/> on, and a straight line between.</summary>
    Ramp,

    /// <summary>1 where a number is missing.</summary>
    Missing,

    /// <summary>1 for one category. The empty category is a missing value.</summary>
    Category,

    /// <summary>1 for all rare and unseen categories.</summary>
    Other,
}

/// <summary>What a column's numbers stand for. The names are stored in users' models.</summary>
internal enum TableUnit
{
    Number,

    /// <summary>The ticks of a DateTime.</summary>
    Date,

    /// <summary>The ticks of a TimeSpan.</summary>
    Duration,
}

/// <summary>Describes one feature of FeaturizeTable.</summary>
/// <remarks>
/// A saved pipeline may hold stock parts only. So the descriptions travel as the key values of a small column beside the features,
/// one line of text for each. Those lines are a stored format: later versions must read them.
/// </remarks>
/// <param name="Kind">What it is.</param>
/// <param name="Input">The input column, or "column.slot" for a slot of a vector.</param>
internal sealed record TableFeature(TableFeatureKind Kind, string Input)
{
    private const string ColumnSuffix = ".Terms";
    private const char Separator = '\u001F';

    public TableUnit Unit { get; init; }

    public double Low { get; init; }

    public double High { get; init; }

    /// <summary>What a ramp takes a missing value to be.</summary>
    public double Median { get; init; }

    public string Category { get; init; } = "";

    public string Name => Kind switch
    {
        TableFeatureKind.Ramp => $"{Input} from {Spell(Low)} to {Spell(High)}",
        TableFeatureKind.Other => $"{Input} = (other)",
        TableFeatureKind.Category when Category.Length > 0 => $"{Input} = {Category}",
        _ => $"{Input} missing",
    };

    /// <summary>The column that describes a feature column.</summary>
    public static string DescriptionColumn(string features) => features + ColumnSuffix;

    /// <summary>The description of each slot of a column, or null if FeaturizeTable did not make it.</summary>
    public static TableFeature[]? Describe(DataViewSchema schema, DataViewSchema.Column features)
    {
        if (schema.GetColumnOrNull(DescriptionColumn(features.Name)) is not { } description || !description.HasKeyValues())
        {
            return null;
        }

        VBuffer<ReadOnlyMemory<char>> lines = default;
        description.GetKeyValues(ref lines);
        if (lines.Length != (features.Type as VectorDataViewType)?.Size)
        {
            return null;
        }

        return [.. lines.DenseValues().Select(line => Parse(line.ToString()))];
    }

    /// <param name="slot">The feature's slot, which makes the line unique, as a key value must be.</param>
    public string Store(int slot) => string.Join(Separator, Text(slot), Kind, Unit, Text(Low), Text(High), Text(Median), Input.Replace(Separator, ' '), Category);

    /// <summary>A ramp's value.</summary>
    public double At(double value) => Math.Clamp((value - Low) / (High - Low), 0, 1);

    /// <summary>A value in its own units, to a thousandth of the ramp's length.</summary>
    public string Spell(double value)
    {
        double length = High - Low;
        if (Unit == TableUnit.Date)
        {
            // A double holds a date to about ten microseconds, so midnight may have become just before it.
            var date = new DateTime((long)Math.Min(value + (TimeSpan.TicksPerMillisecond / 2), DateTime.MaxValue.Ticks - TimeSpan.TicksPerMillisecond));
            bool hasTime = length < 100 * TimeSpan.TicksPerDay && date.TimeOfDay.Ticks >= TimeSpan.TicksPerSecond;
            return date.ToString(hasTime ? "yyyy-MM-dd HH:mm:ss" : "yyyy-MM-dd", CultureInfo.InvariantCulture);
        }

        if (Unit == TableUnit.Duration)
        {
            return new TimeSpan((long)value).ToString();
        }

        int decimals = Math.Max(0, 3 - (int)Math.Floor(Math.Log10(length)));
        if (decimals > 15 || Math.Abs(value) >= 1e15)
        {
            return value.ToString("G7", CultureInfo.InvariantCulture);
        }

        // A float's own spelling has none of the false digits that its double has. Adding zero turns −0 into 0.
        double plain = (float)value == value && Math.Abs(value) < (1 << 24) ? Number(((float)value).ToString(CultureInfo.InvariantCulture)) : value;
        return Text(Math.Round(plain, decimals) + 0.0);
    }

    private static TableFeature Parse(string line)
    {
        string[] fields = line.Split(Separator, count: 8);
        return new TableFeature(Enum.Parse<TableFeatureKind>(fields[1]), Input: fields[6])
        {
            Unit = Enum.Parse<TableUnit>(fields[2]),
            Low = Number(fields[3]),
            High = Number(fields[4]),
            Median = Number(fields[5]),
            Category = fields[7],
        };
    }

    private static string Text(double value) => value.ToString(CultureInfo.InvariantCulture);

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
