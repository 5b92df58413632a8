namespace MLNet.NesterovTrainers.Tool;

/// <summary>What a pair adds to the score, at a few of the values that each of its two columns has.</summary>
internal sealed class PairGrid
{
    private const int MostLevels = 12;

    public PairGrid(FeaturePair pair, LabelledTable table)
    {
        Column first = table.InputNamed(pair.FirstName);
        Column second = table.InputNamed(pair.SecondName);
        object[] firstCandidates = CandidatesOf(first);
        object[] secondCandidates = CandidatesOf(second);
        Firsts = Choose(firstCandidates, one => secondCandidates.Select(other => pair.ContributionOf(one, other)));
        Seconds = Choose(secondCandidates, other => Firsts.Select(one => pair.ContributionOf(one, other)));
        Scores = [.. Firsts.Select(one => Array.ConvertAll(Seconds, other => pair.ContributionOf(one, other)))];
    }

    /// <summary>The values of the pair's first column.</summary>
    public object[] Firsts { get; }

    /// <summary>The values of the pair's second column.</summary>
    public object[] Seconds { get; }

    /// <summary>For each of the first values, the contribution with each of the second.</summary>
    public double[][] Scores { get; }

    /// <summary>Numbers or dates in rising order and then a missing one, or categories from the commonest on.</summary>
    private static object[] CandidatesOf(Column column)
    {
        (object Value, int Rows)[] counts =
            [.. column.Cast<object>().GroupBy(value => value).Select(same => (same.Key, same.Count()))];
        if (column.Kind == ColumnKind.Category)
        {
            // FeaturizeTable gives no more categories a feature of their own.
            return [.. counts.OrderByDescending(each => each.Rows).Take(1000).Select(each => each.Value)];
        }

        var byMissing = counts.OrderBy(each => each.Value).ToLookup(each => Column.IsMissing(each.Value));
        return [.. Quantiles([.. byMissing[false]]), .. byMissing[true].Select(each => each.Value)];
    }

    /// <summary>Values evenly spread over the rows, from near the least to near the largest.</summary>
    private static IEnumerable<object> Quantiles((object Value, int Rows)[] sorted)
    {
        const int Count = MostLevels - 1;
        if (sorted.Length <= Count)
        {
            return sorted.Select(each => each.Value);
        }

        // A value that most rows have, such as zero, must not take all the levels.
        int rows = sorted.Sum(each => each.Rows);
        int cap = Math.Max(1, sorted.Sum(each => Math.Min(each.Rows, rows / Count)) / Count);
        object[] values = [.. sorted.SelectMany(each => Enumerable.Repeat(each.Value, Math.Min(each.Rows, cap)))];
        return Enumerable.Range(0, Count)
            .Select(k => Math.Clamp(k / (Count - 1.0), 0.005, 0.995))
            .Select(share => values[(int)(share * values.Length)])
            .Distinct();
    }

    /// <summary>Of too many categories, keeps the commonest of each effect first, then the commonest others.</summary>
    private static object[] Choose(object[] candidates, Func<object, IEnumerable<double>> effectOf)
    {
        if (candidates.Length <= MostLevels)
        {
            return candidates;
        }

        IEnumerable<object> unlike = candidates.DistinctBy(value => string.Join(' ', effectOf(value)));
        return [.. unlike.Union(candidates).Take(MostLevels)];
    }
}
