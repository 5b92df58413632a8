using ScottPlot;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>Draws what a date adds in each hour of one week: the week of the column's median.</summary>
internal sealed class WeekPanel : ICurvePanel
{
    private const int HoursInADay = 24;

    private static readonly string[] Days = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

    private readonly DateTime _monday;
    private readonly double[] _hours;

    public WeekPanel(FeatureCurve curve, Column column)
    {
        // Ticks count from a Monday. The first week holds the missing date, and the last is cut short.
        const long Week = 7 * TimeSpan.TicksPerDay;
        DateTime[] dates = [.. column.Cast<DateTime>().Where(date => date != default).Order()];
        long week = Math.Clamp(dates[dates.Length / 2].Ticks / Week, 1, (DateTime.MaxValue.Ticks / Week) - 1);
        _monday = new DateTime(week * Week);
        IEnumerable<int> hours = Enumerable.Range(0, Days.Length * HoursInADay);
        _hours = [.. hours.Select(hour => curve.ContributionOf(_monday.AddHours(hour)))];
    }

    /// <summary>One for each hour, from Monday's first on.</summary>
    public IEnumerable<double> MainScores => _hours;

    public IEnumerable<double> SingleScores => [];

    public void Draw(Plot plot, CoordinateRange scores)
    {
        double[] days = [.. _hours.Select((_, hour) => (hour + 0.5) / HoursInADay)];
        plot.Add.ScatterLine(days, _hours, Colors.SteelBlue).LineWidth = 3;
        plot.Axes.Bottom.SetTicks([.. Days.Select((_, day) => day + 0.5)], Days);
        plot.Axes.SetLimitsX(0, Days.Length);
        plot.XLabel($"the week of {_monday:yyyy-MM-dd}", size: 12);
    }
}
