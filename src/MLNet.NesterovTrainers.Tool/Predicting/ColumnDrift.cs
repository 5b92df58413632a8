namespace MLNet.NesterovTrainers.Tool;

/// <summary>Counts the missing and the strange values of one column, and compares them with training.</summary>
internal sealed class ColumnDrift(ColumnFormat format, ColumnSummary training)
{
    // A change is worth a warning if it is in this share of the rows, and its odds have grown this many times.
    private const double LeastShare = 0.02;
    private const double LeastGrowth = 4;

    // It must also be beyond chance. Two samples of the same data reach this about once in 30,000 times.
    private const double LeastEvidence = 8;

    private readonly HashSet<string> _known = [.. format.Spellings ?? []];

    // The reader gives a known category as the format's own string, which is much faster to find by its reference.
    private readonly HashSet<object> _spellings = new(format.Spellings ?? [], ReferenceEqualityComparer.Instance);
    private readonly double _low = training.Low ?? double.NegativeInfinity;
    private readonly double _high = training.High ?? double.PositiveInfinity;
    private long _rows;
    private long _missing;
    private long _strange;
    private string? _example;

    public void Add(Column column)
    {
        int missing = 0;
        int strange = 0;
        string? example = null;
        foreach (object value in column.Values)
        {
            if (Column.IsMissing(value))
            {
                missing++;
            }
            else if (IsStrange(value))
            {
                strange++;
                example = FirstOf(example, value as string);
            }
        }

        lock (_known)
        {
            _rows += column.Count;
            _missing += missing;
            _strange += strange;
            _example = FirstOf(_example, example);
        }
    }

    public IEnumerable<string> Changes()
    {
        string name = $"Column {Excerpt.Quoted(format.Name)}";
        if (IsFarCommoner(_missing, training.Missing))
        {
            yield return $"{name} is missing in {Shares(_missing, training.Missing)}.";
        }

        if (IsFarCommoner(_strange, training.Strange))
        {
            string shares = Shares(_strange, training.Strange);
            yield return format.Kind switch
            {
                ColumnKind.Category =>
                    $"{name} has an unseen category, such as {Excerpt.Quoted(_example!)}, in {shares}.",
                ColumnKind.Date => $"{name} is outside {Excerpt.DayOf(_low)} to {Excerpt.DayOf(_high)} in {shares}.",
                ColumnKind.Vector =>
                    $"The length of the features is outside {Excerpt.Of(_low)} to {Excerpt.Of(_high)} in {shares}.",
                _ => $"{name} is outside {Excerpt.Of(_low)} to {Excerpt.Of(_high)} in {shares}.",
            };
        }
    }

    /// <summary>The example goes by the alphabet, so that it does not depend on which thread was first.</summary>
    private static string? FirstOf(string? one, string? other) =>
        one is null || (other is not null && string.CompareOrdinal(other, one) < 0) ? other : one;

    /// <summary>The log-likelihood of a count among some rows, at the share that fits it best.</summary>
    private static double BestFit(double count, double rows)
    {
        double Part(double part) => part == 0 ? 0 : part * Math.Log(part / rows);
        return Part(count) + Part(rows - count);
    }

    private bool IsStrange(object value)
    {
        if (format.Kind == ColumnKind.Category)
        {
            return !_spellings.Contains(value) && !_known.Contains((string)value);
        }

        double size = ColumnSummary.SizeOf(value);
        return size < _low || size > _high;
    }

    private bool IsFarCommoner(double now, double before)
    {
        // This is the G-test: how much better two shares explain the counts than one share for both files.
        double evidence =
            BestFit(now, _rows) + BestFit(before, training.Rows) - BestFit(now + before, _rows + training.Rows);
        bool hasGrown = now * (training.Rows - before) > LeastGrowth * before * (_rows - now);
        return now >= LeastShare * _rows && hasGrown && evidence >= LeastEvidence;
    }

    private string Shares(double now, double before) =>
        $"{Excerpt.Percent(now / _rows)} of the rows, against {Excerpt.Percent(before / training.Rows)} in training";
}
