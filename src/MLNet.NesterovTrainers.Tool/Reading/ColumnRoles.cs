namespace MLNet.NesterovTrainers.Tool;

/// <summary>The columns that the settings name, as indices into a header.</summary>
internal sealed class ColumnRoles
{
    private const int MostNamesListed = 100;

    private readonly string[] _header;

    public ColumnRoles(string[] header, Settings settings)
    {
        _header = header;
        Label = settings.Label is null ? header.Length - 1 : Require(settings.Label)[0];
        Ignored = FindAll(settings.Ignore);
        Categories = FindAll(settings.Categories);
        Numbers = FindAll(settings.Numbers);
        if (Ignored.Contains(Label))
        {
            throw new FormatException(
                $"Column {Excerpt.Quoted(header[Label])} is the label, so it cannot be ignored. "
                + "Name another label with --label.");
        }

        int[] named = [.. Ignored, .. Categories, .. Numbers];
        if (named.GroupBy(k => k).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw new FormatException(
                $"Column {Excerpt.Quoted(header[twice.Key])} is named in two of --ignore, --categories and --numbers.");
        }
    }

    public int Label { get; }

    public HashSet<int> Ignored { get; }

    public HashSet<int> Categories { get; }

    public HashSet<int> Numbers { get; }

    /// <summary>Each entry is a column's name, or else several with commas between them.</summary>
    private HashSet<int> FindAll(IEnumerable<string> entries) =>
        [.. entries.SelectMany(entry => Find(entry).Length > 0 ? [entry] : entry.Split(',')).SelectMany(Require)];

    private int[] Require(string name)
    {
        if (Find(name) is [_, ..] found)
        {
            return found;
        }

        string names = string.Join(", ", _header.Take(MostNamesListed).Select(each => Excerpt.Of(each)));
        string more = _header.Length > MostNamesListed ? $" and {_header.Length - MostNamesListed} more" : "";
        throw new FormatException($"There is no column {Excerpt.Quoted(name)}. The columns are: {names}{more}.");
    }

    /// <summary>The columns of that name, or else those of that name in another case.</summary>
    private int[] Find(string name)
    {
        string cleaned = CsvRow.Clean(name);
        int[] Matches(StringComparison comparison) =>
            [.. Enumerable.Range(0, _header.Length).Where(k => _header[k].Equals(cleaned, comparison))];
        return Matches(StringComparison.Ordinal) is [_, ..] exact ? exact : Matches(StringComparison.OrdinalIgnoreCase);
    }
}
