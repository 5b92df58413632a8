namespace MLNet.NesterovTrainers.Tool;

/// <summary>Deals the rows of a table into folds that each have their share of every class.</summary>
internal static class Folds
{
    public const int Count = LabelledTable.LeastPerClass;

    /// <summary>The rows of each fold, in the table's order. No fold is empty, and there are at least two.</summary>
    public static int[][] Of(LabelledTable table)
    {
        int[][] groups = table.SamplingKeys is { } keys ? GroupsOf(keys) : Copies.GroupsOf(table);
        if (groups.Length < 2)
        {
            throw new FormatException("Every row has the same value in --sampling-key, so none can be held out.");
        }

        // The large groups go first, so that the small ones can even the folds out.
        new Random(1).Shuffle(groups);
        List<int>[] folds = [.. Enumerable.Range(0, Count).Select(_ => new List<int>())];
        Dictionary<string, int[]> rowsOfClass = table.Classes.ToDictionary(name => name, _ => new int[Count]);
        foreach (int[] group in groups.OrderByDescending(group => group.Length))
        {
            int[] dealt = rowsOfClass[table.Labels[group[0]]];
            int fold = Enumerable.Range(0, Count).MinBy(each => (dealt[each], folds[each].Count));
            folds[fold].AddRange(group);
            foreach (int row in group)
            {
                rowsOfClass[table.Labels[row]][fold]++;
            }
        }

        return [.. folds.Where(fold => fold.Count > 0).Select(fold => fold.Order().ToArray())];
    }

    private static int[][] GroupsOf(Column keys) =>
        [.. Enumerable.Range(0, keys.Count).GroupBy(row => keys[row]).Select(same => same.ToArray())];
}
