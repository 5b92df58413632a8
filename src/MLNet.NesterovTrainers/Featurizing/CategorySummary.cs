using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>One category of a column, and how many rows have it. The empty one is the missing value.</summary>
internal readonly record struct CountedCategory(string Category, double Rows);

/// <summary>Counts a column's categories in bounded memory (Misra and Gries 1982, with weights).</summary>
/// <remarks>
/// When the table of counts is full, each falls by the median count, and those at zero make room. So a count is short
/// by at most 2 / capacity of all rows, in whatever order they come.
/// </remarks>
internal sealed class CategorySummary
{
    private const int Capacity = 20_000;

    private readonly Dictionary<ReadOnlyMemory<char>, Counter> _counters = new(new TextComparer());
    private double _missing;

    public void Add(ReadOnlyMemory<char> category, float weight)
    {
        if (category.IsEmpty)
        {
            _missing += weight;
            return;
        }

        if (!_counters.TryGetValue(category, out Counter? counter))
        {
            MakeRoom();

            // The cursor may write over its text.
            counter = new Counter();
            _counters.Add(new string(category.Span).AsMemory(), counter);
        }

        counter.Weight += weight;
    }

    /// <summary>The categories, the commonest first. The missing one is always among them.</summary>
    /// <param name="rowsPerWeight">The rows that a weight of 1 stands for.</param>
    public CountedCategory[] Counts(double rowsPerWeight) =>
    [
        .. _counters.Select(
            pair => new CountedCategory(pair.Key.ToString(), WeightedRows.Of(pair.Value.Weight, rowsPerWeight)))
            .Append(new CountedCategory("", WeightedRows.Of(_missing, rowsPerWeight)))
            .OrderByDescending(count => count.Rows)
            .ThenBy(count => count.Category, StringComparer.Ordinal),
    ];

    private void MakeRoom()
    {
        if (_counters.Count < Capacity)
        {
            return;
        }

        double median = _counters.Values.Select(counter => counter.Weight).Order().ElementAt(Capacity / 2);
        foreach ((ReadOnlyMemory<char> category, Counter counter) in _counters)
        {
            counter.Weight -= median;
            if (counter.Weight <= 0)
            {
                _counters.Remove(category);
            }
        }
    }

    private sealed class Counter
    {
        public double Weight { get; set; }
    }
}
