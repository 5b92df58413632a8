namespace MLNet.NesterovTrainers.Tool;

/// <summary>Turns --rising and --falling into the library's rules.</summary>
internal static class CurveRules
{
    public static FeatureRule[] Of(LabelledTable table, Recipe recipe)
    {
        if (recipe.Rising.Length + recipe.Falling.Length == 0)
        {
            return [];
        }

        if (table.Classes.Length > 2 || table.Format.Layout == FileLayout.LibSvm)
        {
            throw new FormatException("--rising and --falling are for the columns of a table with two classes.");
        }

        Column[] rising = ColumnsNamed(recipe.Rising, table);
        Column[] falling = ColumnsNamed(recipe.Falling, table);
        if (rising.Intersect(falling).FirstOrDefault() is { } both)
        {
            throw new FormatException($"Column {Excerpt.Quoted(both.Name)} is named in both --rising and --falling.");
        }

        // A missing value is neither more nor less than another, so a later rule leaves its weight free.
        IEnumerable<Column> quantities = rising.Concat(falling).Where(column => column.IsQuantity);
        return
        [
            .. rising.Select(column => new FeatureRule(column.Name) { Minimum = 0 }),
            .. falling.Select(column => new FeatureRule(column.Name) { Maximum = 0 }),
            .. quantities.Select(column => new FeatureRule($"{column.Name} missing")),
        ];
    }

    private static Column[] ColumnsNamed(string[] names, LabelledTable table)
    {
        string[] inputs = Array.ConvertAll(table.Format.Inputs, input => input.Name);
        Column[] columns = [.. ColumnRoles.FindAll(inputs, names).Select(place => table.Inputs[place])];
        if (Array.Find(columns, column => column.Kind is ColumnKind.Category or ColumnKind.Text) is { } unordered)
        {
            throw new FormatException(
                $"Column {Excerpt.Quoted(unordered.Name)} is not read as numbers, dates or Booleans, "
                + "so it cannot rise or fall. If it holds numbers, name it in --numbers.");
        }

        return columns;
    }
}
