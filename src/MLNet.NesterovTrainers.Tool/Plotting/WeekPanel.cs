namespace MLNet.NesterovTrainers.Tool;

/// <summary>Draws the effect of a date's weekday and hour over one week.</summary>
internal sealed class WeekPanel : ICurvePanel
{
    private const int HoursInADay = 24;

    private static readonly string[] Days = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

    private readonly Subject _subject;
    private readonly double[] _hours;

    public WeekPanel(Subject subject)
    {
        _subject = subject;

        // Only the weekday and the hour are read, so any Monday will do.
        var monday = new DateTime(2024, 1, 1);
        AverageEffect effect = subject.Effect(FactorFormula.IsOfCalendar);
        _hours = [.. Enumerable.Range(0, Days.Length * HoursInADay).Select(hour => effect.At(monday.AddHours(hour)))];
    }

    /// <summary>One for each hour, from Monday's first on.</summary>
    public IEnumerable<double> MainEffects => _hours;

    public IEnumerable<double> SingleEffects => [];

    public Drawing Draw(Interval scale)
    {
        Drawing drawing = _subject.NewDrawing(RowStrip.DrawingHeight);
        drawing.Captions.Add("The effect of the weekday and the hour alone");

        var axes = new Axes(drawing, new Interval(0, Days.Length), scale);
        axes.AddGrid(EffectUnit.MarkOf);
        axes.AddLine(_hours.Select((effect, hour) => ((hour + 0.5) / HoursInADay, effect)), Ink.Text);
        RowStrip.Draw(drawing, axes, Bins());
        axes.AddMarks(Days.Select((name, day) => (day + 0.5, name)), RowStrip.Foot);
        return drawing;
    }

    /// <summary>Four bins to a day, or one if the dates have no time.</summary>
    private RowBin[] Bins()
    {
        DateTime[] dates = [.. _subject.Column.Cast<DateTime>().Where(date => date != default)];
        int binsInADay = Array.TrueForAll(dates, date => date.TimeOfDay == TimeSpan.Zero) ? 1 : 4;

        // Ticks count from a Monday.
        long BinOf(DateTime date) => date.Ticks / (TimeSpan.TicksPerDay / binsInADay) % (Days.Length * binsInADay);

        double width = 1.0 / binsInADay;
        return [.. dates.GroupBy(BinOf).Select(bin => new RowBin((bin.Key + 0.5) * width, width, bin.Count()))];
    }
}
