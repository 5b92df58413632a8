namespace MLNet.NesterovTrainers.Tool;

/// <summary>
/// Finds columns that alone predict the label almost perfectly. Each row is predicted from the other rows with its
/// value, so a column that is different in every row earns nothing by that.
/// </summary>
internal static class Leaks
{
    private const int LeastRows = 20;

    // A leak leaves at most this share of the errors that guessing the commonest class makes.
    private const double MostErrorsLeft = 0.1;

    // A number or a date that has no more rows than this is predicted from this many nearest rows.
    private const int Neighbours = 3;

    public static void Note(LabelledTable table, List<string> notes)
    {
        // Whatever is constant for a customer predicts that customer's other rows, and is no leak for that.
        if (table.SamplingKeys is { } keys)
        {
            table = table.Subset([.. Enumerable.Range(0, keys.Count).DistinctBy(row => keys[row])]);
        }

        int rows = table.Labels.Length;
        if (rows < LeastRows)
        {
            return;
        }

        string commonest = table.Classes[^1];
        double mostErrors = MostErrorsLeft * table.Labels.Count(label => label != commonest);
        foreach (Column column in table.Inputs)
        {
            int errors = column.Kind is ColumnKind.Category or ColumnKind.Text
                ? ErrorsOfCategories(column, table.Labels, commonest)
                : ErrorsOfQuantities(column.Quantities(), table.Labels, commonest);
            if (errors <= mostErrors)
            {
                notes.Add(
                    $"Column {Excerpt.Quoted(column.Name)} alone predicts the label in {rows - errors} of {rows} rows. "
                    + "If it is known only after the label, it is a leak: name it in --ignore.");
            }
        }
    }

    private static int ErrorsOfCategories(Column column, string[] labels, string commonest) => column
        .Cast<string>()
        .Zip(labels)
        .GroupBy(row => row.First, row => row.Second)
        .Sum(same => ErrorsAmong([.. same], commonest));

    private static int ErrorsOfQuantities(double[] values, string[] labels, string commonest)
    {
        // Missing values come first, and are one group however few they are.
        string[] sorted = [.. labels];
        Array.Sort(values, sorted);
        int errors = 0;
        for (int start = 0, end = 0; start < values.Length; start = end)
        {
            while (end < values.Length && values[end].Equals(values[start]))
            {
                end++;
            }

            errors += end - start > Neighbours || !double.IsFinite(values[start])
                ? ErrorsAmong(sorted[start..end], commonest)
                : Enumerable.Range(start, end - start).Count(row => !AgreesWithNeighbours(row, values, sorted));
        }

        return errors;
    }

    /// <summary>How many rows of one value are outvoted by the others, or tie with them.</summary>
    private static int ErrorsAmong(string[] labels, string commonest)
    {
        if (labels is [string only])
        {
            return only == commonest ? 0 : 1;
        }

        int[] votes = [.. labels.GroupBy(label => label).Select(same => same.Count()).OrderDescending(), 0];
        return votes[0] - 1 > votes[1] ? labels.Length - votes[0] : labels.Length;
    }

    private static bool AgreesWithNeighbours(int row, double[] values, string[] labels)
    {
        double DistanceTo(int other) => other >= 0 && other < values.Length && double.IsFinite(values[other])
            ? Math.Abs(values[other] - values[row])
            : double.PositiveInfinity;

        int below = row - 1;
        int above = row + 1;
        int agreeing = 0;
        for (int k = 0; k < Neighbours; k++)
        {
            int nearest = DistanceTo(below) < DistanceTo(above) ? below-- : above++;
            agreeing += labels.ElementAtOrDefault(nearest) == labels[row] ? 1 : 0;
        }

        return 2 * agreeing > Neighbours;
    }
}
