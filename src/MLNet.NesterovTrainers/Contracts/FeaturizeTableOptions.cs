using Microsoft.Extensions.Logging;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers;

/// <summary>The options of FeaturizeTable.</summary>
public sealed class FeaturizeTableOptions
{
    /// <summary>
    /// The label, which the data need not have. The sizes of its classes decide how many bends a curve may have.
    /// It must not be among the inputs. The default is "Label".
    /// </summary>
    public string LabelColumnName { get; set; } = "Label";

    /// <summary>
    /// A column of Single that weighs the rows: one of weight 3 counts as three. Give the trainer the same name.
    /// The default is none.
    /// </summary>
    public string? ExampleWeightColumnName { get; set; }

    /// <summary>
    /// The inputs that are free text. Each becomes its words, as in FeaturizeWords, where any other text is taken for
    /// categories. The search for pairs passes them by. The default is none.
    /// </summary>
    public IReadOnlyList<string>? TextColumnNames { get; set; }

    /// <summary>
    /// The most features of two columns at once. Above 0, the label guides a search for such pairs, for exact values
    /// that matter, and for a date's weekday and hour. It takes a term only on clear evidence. The default is 0.
    /// </summary>
    public int MaximumNumberOfPairs { get; set; }

    /// <summary>
    /// The most threads that count words and search for pairs. The default is all cores. No term depends on it.
    /// </summary>
    public int? NumberOfThreads { get; set; }

    /// <summary>
    /// Told how far the search for pairs has come, on the thread that called Fit: 0 once the rows are read, more after
    /// each round, and 1 at the end.
    /// </summary>
    public IProgress<double>? Progress { get; set; }

    /// <summary>Ends a fit with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; set; }

    /// <summary>Gets the warnings, such as that a column was left out. They also go to MLContext.Log.</summary>
    public ILogger? Logger { get; set; }

    /// <summary>A copy whose values have been checked.</summary>
    internal FeaturizeTableOptions CheckedCopy()
    {
        Require.AtLeast(MaximumNumberOfPairs, 0);
        Require.AtLeast(NumberOfThreads ?? 1, 1, nameof(NumberOfThreads));
        var copy = (FeaturizeTableOptions)MemberwiseClone();
        copy.TextColumnNames = [.. TextColumnNames ?? []];
        return copy;
    }
}
