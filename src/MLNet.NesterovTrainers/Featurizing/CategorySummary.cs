namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>
/// Counts a column's categories in bounded memory (Misra and Gries 1982). When the table of counts is full, each count falls by one, and those
/// at zero make room. So a count is short by at most rows / capacity, in whatever order the rows come.
/// </summary>
internal sealed class CategorySummary
{
    private const int Capacity = 20_000;
    private const int MostCommon = 1000;

    // A column is nearly unique if under this share of its values occur more than once. Fewer values cannot show that.
    private const double RepeatedShare = 0.1;
    private const int FewValues = 10;

    // A category is common with a hundredth of the rows, kept within these counts.
    private const int FewestRows = 2;
    private const int EnoughRows = 10;

    private readonly Dictionary<ReadOnlyMemory<char>, Counter> _counts = new(new TextComparer());
    private long _values;
    private long _missing;

    public long CommonestRows => _counts.Values.Select(counter => counter.Rows).DefaultIfEmpty().Max();

    /// <summary>The commonest category, which may be the missing one.</summary>
    public string Commonest => _missing >= CommonestRows ? "" : _counts.Where(pair => pair.Value.Rows == CommonestRows).Select(pair => pair.Key.ToString()).Min(StringComparer.Ordinal)!;

    public bool IsNearlyUnique => _values >= FewValues && _counts.Values.Where(counter => counter.Rows > 1).Sum(counter => counter.Rows) < RepeatedShare * _values;

    public void Add(ReadOnlyMemory<char> category)
    {
        if (category.IsEmpty)
        {
            _missing++;
            return;
        }

        _values++;
        if (_counts.TryGetValue(category, out Counter? counter))
        {
            counter.Rows++;
        }
        else if (_counts.Count < Capacity)
        {
            // The cursor may write over its text.
            _counts.Add(new string(category.Span).AsMemory(), new Counter());
        }
        else
        {
            foreach ((ReadOnlyMemory<char> other, Counter each) in _counts)
            {
                if (--each.Rows == 0)
                {
                    _counts.Remove(other);
                }
            }
        }
    }

    /// <summary>The categories that get a feature of their own, in ordinal order.</summary>
    public string[] Common(long rows)
    {
        long least = Math.Clamp(rows / 100, FewestRows, EnoughRows);
        IEnumerable<(string Category, long Rows)> counts = _counts.Select(pair => (pair.Key.ToString(), pair.Value.Rows)).Append(("", _missing));
        return
        [
            .. counts.Where(count => count.Rows >= least)
                .OrderByDescending(count => count.Rows)
                .ThenBy(count => count.Category, StringComparer.Ordinal)
                .Take(MostCommon)
                .Select(count => count.Category)
                .Order(StringComparer.Ordinal),
        ];
    }

    private sealed class Counter
    {
        public long Rows { get; set; } = 1;
    }

    private sealed class TextComparer : IEqualityComparer<ReadOnlyMemory<char>>
    {
        public bool Equals(ReadOnlyMemory<char> x, ReadOnlyMemory<char> y) => x.Span.SequenceEqual(y.Span);

        public int GetHashCode(ReadOnlyMemory<char> text) => string.GetHashCode(text.Span);
    }
}
