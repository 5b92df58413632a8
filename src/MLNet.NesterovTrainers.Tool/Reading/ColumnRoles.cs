namespace MLNet.NesterovTrainers.Tool;

/// <summary>The columns that the settings name, as indices into a header.</summary>
internal sealed class ColumnRoles
{
    private const int MostNamesListed = 100;

    public ColumnRoles(CsvFile file, Settings settings)
    {
        string[] header = file.Header;
        int usualLabel = file.Layout == FileLayout.Lines ? 0 : header.Length - 1;
        Label = settings.Label is null ? usualLabel : Require(header, settings.Label)[0];
        Weights = settings.Weights is null ? null : Require(header, settings.Weights)[0];
        SamplingKey = settings.SamplingKey is null ? null : Require(header, settings.SamplingKey)[0];
        Ignored = [.. FindAll(header, settings.Ignore)];
        Categories = [.. FindAll(header, settings.Categories)];
        Numbers = [.. FindAll(header, settings.Numbers)];
        Texts = [.. FindAll(header, settings.Texts)];
        if (Ignored.Contains(Label) || Texts.Contains(Label) || Label == Weights || Label == SamplingKey)
        {
            throw new FormatException(
                $"Column {Excerpt.Quoted(header[Label])} is the label, so it cannot have another role. "
                + "Name another label with --label.");
        }

        if (file.HasRowNames)
        {
            Ignored.Add(0);
        }

        int[] named = [.. Ignored, .. Categories, .. Numbers, .. Texts];
        if (named.GroupBy(k => k).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw new FormatException(
                $"Column {Excerpt.Quoted(header[twice.Key])} is named in two of "
                + "--ignore, --categories, --numbers and --text.");
        }
    }

    public int Label { get; }

    public HashSet<int> Ignored { get; }

    public HashSet<int> Categories { get; }

    public HashSet<int> Numbers { get; }

    public HashSet<int> Texts { get; }

    public int? Weights { get; }

    public int? SamplingKey { get; }

    /// <summary>Each entry is a column's name, or else several with commas between them.</summary>
    public static IEnumerable<int> FindAll(string[] header, IEnumerable<string> entries) => entries
        .SelectMany(entry => Find(header, entry).Length > 0 ? [entry] : entry.Split(','))
        .SelectMany(name => Require(header, name));

    /// <summary>The columns of that name, or else those of that name in another case.</summary>
    public static int[] Find(string[] header, string name)
    {
        string cleaned = CsvRow.Clean(name);
        int[] Matches(StringComparison comparison) =>
            [.. Enumerable.Range(0, header.Length).Where(k => header[k].Equals(cleaned, comparison))];
        return Matches(StringComparison.Ordinal) is [_, ..] exact ? exact : Matches(StringComparison.OrdinalIgnoreCase);
    }

    public static string List(string[] header)
    {
        string names = string.Join(", ", header.Take(MostNamesListed).Select(each => Excerpt.Of(each)));
        return header.Length > MostNamesListed ? $"{names} and {header.Length - MostNamesListed} more" : names;
    }

    /// <summary>A column that has no name also goes by its bare number.</summary>
    private static int[] Require(string[] header, string name)
    {
        int[] found = Find(header, name) is [_, ..] named ? named : Find(header, $"column {name}");
        return found.Length > 0
            ? found
            : throw new FormatException($"There is no column {Excerpt.Quoted(name)}. The columns are: {List(header)}.");
    }
}
