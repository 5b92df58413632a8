namespace MLNet.NesterovTrainers.Export.Text;

/// <summary>Lays out code. Lines end in \n on every system, so that the output is the same everywhere.</summary>
internal static class Lines
{
    public static string Join(IEnumerable<string> lines) => string.Join('\n', lines);

    /// <summary>
    /// Indents each line that is not empty. The code must have no line break inside a literal or a name.
    /// </summary>
    public static string Indent(string code, string indent) =>
        Join(code.Split('\n').Select(line => line.Length == 0 ? line : indent + line));
}
