using Microsoft.Data.Analysis;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>Typed input columns, and each row's class.</summary>
/// <param name="Inputs">Columns of Double, DateTime or String. None is called "Label" or "Features".</param>
/// <param name="LabelName">The label's name in the file.</param>
/// <param name="Labels">Each row's class.</param>
internal sealed record LabelledTable(DataFrameColumn[] Inputs, string LabelName, string[] Labels)
{
    public const int LeastPerClass = 5;

    /// <summary>From the rarest on. Of two classes, the first is the positive one.</summary>
    public string[] Classes { get; } =
    [
        .. Labels.GroupBy(label => label)
            .OrderBy(same => same.Count())
            .ThenBy(same => same.Key, StringComparer.Ordinal)
            .Select(same => same.Key),
    ];

    /// <summary>A copy of a column's numbers, or of its dates as ticks. A missing one is NaN.</summary>
    public static double[] QuantitiesOf(DataFrameColumn column) => column is DateTimeDataFrameColumn
        ? [.. column.Cast<DateTime>().Select(date => date == default ? double.NaN : date.Ticks)]
        : [.. column.Cast<double>()];

    /// <summary>The day of a number of ticks, which rounding may have taken past the last date.</summary>
    public static string DayOf(double ticks) =>
        $"{new DateTime(Math.Clamp((long)ticks, 0, DateTime.MaxValue.Ticks)):yyyy-MM-dd}";

    public static bool IsMissing(object value) => value is "" or double.NaN or DateTime { Ticks: 0 };

    public DataFrameColumn InputNamed(string name) => Inputs.Single(column => column.Name == name);

    /// <summary>The inputs and a column "Label": Boolean for two classes, and text for more.</summary>
    public DataFrame ToFrame()
    {
        DataFrameColumn label = Classes.Length == 2
            ? new BooleanDataFrameColumn("Label", Labels.Select(each => each == Classes[0]))
            : new StringDataFrameColumn("Label", Labels);
        return new DataFrame([.. Inputs, label]);
    }
}
