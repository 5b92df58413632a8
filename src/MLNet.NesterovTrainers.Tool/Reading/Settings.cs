namespace MLNet.NesterovTrainers.Tool;

/// <summary>What to read, and how. Whatever is not set is inferred from the file.</summary>
internal sealed record Settings
{
    /// <summary>A path, or "-" for the standard input.</summary>
    public string? File { get; init; }

    /// <summary>Null for the last column, or the first in lines of a label and a text.</summary>
    public string? Label { get; init; }

    /// <summary>The columns to leave out. Here and below, an entry may list several, with commas.</summary>
    public string[] Ignore { get; init; } = [];

    /// <summary>The columns to read as categories, whatever they hold.</summary>
    public string[] Categories { get; init; } = [];

    /// <summary>The columns to read as numbers. A cell that is none is missing.</summary>
    public string[] Numbers { get; init; } = [];

    /// <summary>The columns to read as free text.</summary>
    public string[] Texts { get; init; } = [];

    /// <summary>The column that says how many rows each row counts for.</summary>
    public string? Weights { get; init; }

    /// <summary>The column whose equal values keep rows in one fold.</summary>
    public string? SamplingKey { get; init; }

    public bool? HasHeader { get; init; }

    /// <summary>Whether a LIBSVM file counts its features from 0.</summary>
    public bool ZeroBased { get; init; }

    public string? Encoding { get; init; }

    public DecimalMark? DecimalMark { get; init; }

    public DateOrder? DateOrder { get; init; }

    public bool NamesColumns =>
        (Label ?? Weights ?? SamplingKey) is not null || Ignore.Concat(Categories).Concat(Numbers).Concat(Texts).Any();

    /// <summary>A training file's column, with the decimal mark or the order of dates that a later one has.</summary>
    public ColumnFormat ApplyTo(ColumnFormat format) =>
        format with { DecimalMark = DecimalMark ?? format.DecimalMark, DateOrder = DateOrder ?? format.DateOrder };
}
