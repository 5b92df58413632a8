namespace MLNet.NesterovTrainers.Export.Sql;

/// <summary>Reads a text input from a column whose type leaves open how the model saw its values.</summary>
/// <remarks>Each value is read as one text, so it never counts as two categories.</remarks>
internal static class SqlTexts
{
    /// <param name="database">The database.</param>
    /// <param name="column">The input's column.</param>
    /// <param name="known">The different texts that the card names for the input.</param>
    public static string Read(Database database, TableColumn column, string[] known)
    {
        string[] cases = [.. PaddedCases(database, column, known), .. BooleanCases(database, column, known)];
        string plain = database.ReadText(column);
        return cases.Length == 0 ? plain : $"CASE {string.Join(' ', cases)} ELSE {plain} END";
    }

    /// <summary>A driver reads a char(n) with its padding, so a model may know its values in that form.</summary>
    private static IEnumerable<string> PaddedCases(Database database, TableColumn column, string[] known)
    {
        string[] padded = [.. known.Where(text => text.EndsWith(' '))];
        if (padded.Length > 0 && database.ReadPaddedText(column) is string value)
        {
            // Such a model took a blank value for a category, also if that has no weight. Trimmed, it would be missing.
            IEnumerable<string> blanks = padded.Select(text => new string(' ', text.Length));
            string literals = string.Join(", ", padded.Union(blanks).Select(database.Category));
            yield return $"WHEN {value} IN ({literals}) THEN {value}";
        }
    }

    /// <summary>A Boolean that went through a file came to the model as a word, such as True.</summary>
    private static IEnumerable<string> BooleanCases(Database database, TableColumn column, string[] known)
    {
        foreach (bool value in new[] { true, false })
        {
            string? spelling = database.WordsFor(value)
                .SelectMany(word => known.Where(text => text.Equals(word, StringComparison.OrdinalIgnoreCase)))
                .FirstOrDefault();
            if (spelling is not null && !known.Contains(database.TextOf(value)))
            {
                yield return $"WHEN {database.IsBoolean(column, value)} THEN {database.Category(spelling)}";
            }
        }
    }
}
