namespace MLNet.NesterovTrainers.Tool;

/// <summary>The kinds of file that the tool reads.</summary>
internal enum FileLayout
{
    /// <summary>Cells between separators, in quotes where they need them.</summary>
    Table,

    /// <summary>Lines of a label, a tab and a text.</summary>
    Lines,

    LibSvm,
}

/// <summary>How a training file was read, so that no later file is read in another way.</summary>
/// <param name="Layout">The kind of file.</param>
/// <param name="Header">The names of all its columns, in order.</param>
/// <param name="Label">How its classes are written.</param>
/// <param name="Inputs">How its inputs are written.</param>
internal sealed record FileFormat(FileLayout Layout, string[] Header, ColumnFormat Label, ColumnFormat[] Inputs)
{
    /// <summary>What stood between the cells. A later file may have another, if its first lines show that.</summary>
    public char Separator { get; init; } = ' ';

    public bool HasHeader { get; init; }

    /// <summary>Whether each row starts with a name that has no cell in the header, as R writes them.</summary>
    public bool HasRowNames { get; init; }

    /// <summary>False if a quote is a character like any other, as in raw lines of text.</summary>
    public bool UsesQuotes { get; init; }

    /// <summary>The encoding that was named. A later file that is not Unicode is read in it too.</summary>
    public string? Encoding { get; init; }

    public ColumnFormat? Weight { get; init; }

    /// <summary>The number of a LIBSVM file's first feature.</summary>
    public int? FirstFeature { get; init; }

    /// <summary>How many features a LIBSVM file has.</summary>
    public int? FeatureCount { get; init; }
}
