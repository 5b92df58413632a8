namespace MLNet.NesterovTrainers.Tool;

/// <summary>The few values of a column at which a pair is drawn.</summary>
internal sealed class PairLevels
{
    private const int MostLevels = 6;
    private const long Week = 7 * TimeSpan.TicksPerDay;

    private readonly bool _isOfCalendar;
    private readonly bool _hasHours;
    private readonly double[] _quantities;

    /// <param name="subject">The column.</param>
    /// <param name="terms">The pair's terms, which tell which of the column's values matter.</param>
    public PairLevels(Subject subject, ScorecardTerm[] terms)
    {
        Subject = subject;
        ScorecardFactor[] inPair =
            [.. terms.SelectMany(term => term.Factors).Where(factor => factor.InputIndex == subject.Input)];
        _isOfCalendar = Array.TrueForAll(inPair, FactorFormula.IsOfCalendar);
        _hasHours = subject.Factors.Any(factor => factor.Kind == ScorecardFactorKind.Hour);
        Factors = [.. subject.Factors.Where(factor => !_isOfCalendar || factor.IsOfCalendar())];

        IEnumerable<object> values = subject.Sample.ColumnOf(subject.Input).Select(Simplified);
        (object Value, int Rows)[] counts =
            [.. values.GroupBy(value => value).Select(same => (same.Key, same.Count()))];
        Values = AreOrdered ? Quantities(counts) : Categories(counts, inPair);
        Names = Array.ConvertAll(Values, NameOf);
        _quantities = Array.ConvertAll(Values, Column.QuantityOf);
    }

    public Subject Subject { get; }

    /// <summary>The factors that read a level: all of the column's, or only those of weekday and hour.</summary>
    public ScorecardFactor[] Factors { get; }

    public object[] Values { get; }

    public string[] Names { get; }

    /// <summary>The estimated width of the widest name.</summary>
    public double NameWidth => Names.Max(name => TextFit.WidthOf(name, Label.SmallSize));

    private bool AreOrdered => Subject.Column.Kind != ColumnKind.Category && !_isOfCalendar;

    /// <summary>The level nearest to a row of the whole table. Null if its category is not shown.</summary>
    public int? LevelOf(int row)
    {
        object value = Simplified(Subject.Column[row]);
        int same = Array.IndexOf(Values, value);
        if (same >= 0)
        {
            return same;
        }

        // A distance from a missing value, or from a category, is NaN, and so never the least.
        double quantity = AreOrdered ? Column.QuantityOf(value) : double.NaN;
        int? nearest = null;
        double least = double.PositiveInfinity;
        for (int level = 0; level < _quantities.Length; level++)
        {
            double distance = Math.Abs(_quantities[level] - quantity);
            if (distance < least)
            {
                nearest = level;
                least = distance;
            }
        }

        return nearest;
    }

    /// <summary>Numbers or dates in rising order, and then a missing one.</summary>
    private static object[] Quantities((object Value, int Rows)[] counts)
    {
        var byMissing = counts
            .OrderBy(each => Column.QuantityOf(each.Value))
            .ToLookup(each => Column.IsMissing(each.Value));
        object[] missing = [.. byMissing[true].Select(each => each.Value)];
        return [.. Quantiles([.. byMissing[false]], MostLevels - missing.Length), .. missing];
    }

    /// <summary>Values evenly spread over the rows, from near the least to near the largest.</summary>
    private static IEnumerable<object> Quantiles((object Value, int Rows)[] sorted, int count)
    {
        if (sorted.Length <= count)
        {
            return sorted.Select(each => each.Value);
        }

        // A value that most rows have, such as zero, must not take all the levels.
        int rows = sorted.Sum(each => each.Rows);
        int cap = Math.Max(1, sorted.Sum(each => Math.Min(each.Rows, rows / count)) / count);
        object[] values = [.. sorted.SelectMany(each => Enumerable.Repeat(each.Value, Math.Min(each.Rows, cap)))];
        return Enumerable.Range(0, count)
            .Select(k => Math.Clamp(k / (count - 1.0), 0.02, 0.98))
            .Select(share => values[(int)(share * values.Length)])
            .Distinct();
    }

    /// <summary>Keeps the commonest of each group that the pair tells apart, and then the commonest others.</summary>
    private static object[] Categories((object Value, int Rows)[] counts, ScorecardFactor[] inPair)
    {
        object[] commonest = [.. counts.OrderByDescending(each => each.Rows).Select(each => each.Value)];
        IEnumerable<object> unlike =
            commonest.DistinctBy(value => string.Join(' ', inPair.Select(factor => factor.ValueAt(value))));

        // Hours of a week are put back in their order. Texts have no quantity, so they stay as they are.
        return [.. unlike.Union(commonest).Take(MostLevels).OrderBy(Column.QuantityOf)];
    }

    /// <summary>Where the pair reads only a date's weekday or hour, moves the date to that time of one week.</summary>
    private object Simplified(object value)
    {
        if (!_isOfCalendar || value is not DateTime { Ticks: > 0 } date)
        {
            return value;
        }

        // Ticks count from a Monday. The first week is passed over, because its start is the missing date.
        long step = _hasHours ? TimeSpan.TicksPerHour : TimeSpan.TicksPerDay;
        return new DateTime(Week + (date.Ticks % Week / step * step));
    }

    private string NameOf(object value) => value switch
    {
        DateTime { Ticks: > 0 } date when _isOfCalendar => _hasHours ? $"{date:ddd HH:mm}" : $"{date:ddd}",
        _ => Excerpt.OfValue(value, longest: 200),
    };
}
