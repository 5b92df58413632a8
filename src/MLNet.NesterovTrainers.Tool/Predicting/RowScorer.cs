namespace MLNet.NesterovTrainers.Tool;

/// <summary>Scores the rows of typed columns with a card.</summary>
internal static class RowScorer
{
    /// <param name="card">The model.</param>
    /// <param name="inputs">The columns that it reads, and perhaps others.</param>
    /// <param name="rows">How many rows they have. A card without terms reads no column.</param>
    public static IEnumerable<ScorecardResult> Score(Scorecard card, Column[] inputs, int rows)
    {
        Column[] booleans = Array.FindAll(inputs, column => column.Kind == ColumnKind.Boolean);
        int row = 0;
        foreach (ScorecardResult ofView in card.Score(new ColumnsView(inputs, rows)))
        {
            // A view of ML.NET would show a missing Boolean as false, so such a row is scored by name.
            ScorecardResult result = HasGap(booleans, row) ? card.Score(ByName(inputs, row)) : ofView;
            if (double.IsNaN(result.Probability ?? 0))
            {
                throw new FormatException("A row has a value that is not a finite number, so it has no score.");
            }

            yield return result;
            row++;
        }
    }

    /// <summary>The place of the predicted class. Of two classes, the positive one is first.</summary>
    public static int ClassOf(ScorecardResult result) => result.ClassIndex ?? (result.IsPositive ? 0 : 1);

    /// <summary>The reasons of a text's own words. After RelativeTo, a card lists the average text beside them.</summary>
    public static IEnumerable<ScorecardReason> WordReasonsOf(ScorecardResult result, string inputName) =>
        result.GetWordReasons(inputName).Where(word => word.Name != "(average text)");

    private static bool HasGap(Column[] booleans, int row)
    {
        foreach (Column column in booleans)
        {
            if (column[row] is not bool)
            {
                return true;
            }
        }

        return false;
    }

    private static Dictionary<string, object?> ByName(Column[] inputs, int row) =>
        inputs.ToDictionary(column => column.Name, column => Column.IsMissing(column[row]) ? null : column[row]);
}
