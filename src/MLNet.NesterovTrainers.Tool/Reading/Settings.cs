namespace MLNet.NesterovTrainers.Tool;

/// <summary>What to read, and how. Whatever is not set is inferred from the file.</summary>
internal sealed record Settings
{
    /// <summary>Null for generated loans.</summary>
    public string? File { get; init; }

    /// <summary>Null for the last column.</summary>
    public string? Label { get; init; }

    /// <summary>The columns to leave out. Here and below, an entry may list several, with commas.</summary>
    public string[] Ignore { get; init; } = [];

    /// <summary>The columns to read as categories, whatever they hold.</summary>
    public string[] Categories { get; init; } = [];

    /// <summary>The columns to read as numbers. A cell that is none is missing.</summary>
    public string[] Numbers { get; init; } = [];

    public string? Encoding { get; init; }

    public DecimalMark? DecimalMark { get; init; }

    public DateOrder? DateOrder { get; init; }

    /// <summary>Whether the model may have terms of two columns.</summary>
    public bool SearchesForPairs { get; init; } = true;

    /// <summary>Whether to print each column as it was read, and not to train.</summary>
    public bool Describe { get; init; }
}
