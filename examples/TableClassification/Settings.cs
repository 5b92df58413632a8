namespace TableClassification;

/// <summary>The command line. All but the file and the label only settle what a file leaves in doubt.</summary>
internal sealed record Settings
{
    public const string Usage = "Usage: TableClassification [FILE.csv] [--label NAME] [--encoding NAME] [--decimal point|comma] [--dates dmy|mdy]";

    public string? File { get; init; }

    /// <summary>Null for the last column.</summary>
    public string? Label { get; init; }

    public string? Encoding { get; init; }

    public bool? DecimalComma { get; init; }

    public bool? DayFirst { get; init; }

    /// <summary>Null if the arguments make no sense.</summary>
    public static Settings? Parse(string[] arguments) => arguments switch
    {
        [] => new Settings(),
        ["--label", var name, .. var rest] when Parse(rest) is { } others => others with { Label = name },
        ["--encoding", var name, .. var rest] when Parse(rest) is { } others => others with { Encoding = name },
        ["--decimal", ("point" or "comma") and var mark, .. var rest] when Parse(rest) is { } others => others with { DecimalComma = mark == "comma" },
        ["--dates", ("dmy" or "mdy") and var order, .. var rest] when Parse(rest) is { } others => others with { DayFirst = order == "dmy" },
        [[not '-', ..] file, .. var rest] when Parse(rest) is { File: null } others => others with { File = file },
        _ => null,
    };
}
