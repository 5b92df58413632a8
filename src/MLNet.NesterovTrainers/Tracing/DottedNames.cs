namespace MLNet.NesterovTrainers.Tracing;

/// <summary>Takes apart the names that Concatenate makes, such as "Table.Age".</summary>
internal static class DottedNames
{
    /// <summary>What follows a column's name and a full stop in a name; null if the name starts otherwise.</summary>
    public static string? Within(string column, string name) =>
        name.Length > column.Length && name[column.Length] == '.' && name.StartsWith(column, StringComparison.Ordinal)
            ? name[(column.Length + 1)..]
            : null;

    /// <summary>Each start of a name that a full stop follows, and the whole name.</summary>
    public static IEnumerable<ReadOnlyMemory<char>> Starts(ReadOnlyMemory<char> name)
    {
        for (int end = 0; end < name.Length; end++)
        {
            if (name.Span[end] == '.')
            {
                yield return name[..end];
            }
        }

        yield return name;
    }
}
