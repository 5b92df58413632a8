using Microsoft.ML;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Data;

/// <summary>The rows of a view, read once into a <see cref="RowStore"/>.</summary>
internal sealed class TrainingData
{
    public const string WhyLabelsGoMissing =
        "Labels go missing when a key map that was fitted on other rows turns the values that it has not seen "
        + "into missing ones.";

    private readonly Lazy<RowPatterns> _patterns;

    public TrainingData(IDataView view, TrainingColumns source, RowStore store, Workers workers)
    {
        var reader = new ViewReader(view, source, store, workers);
        Source = source;
        Columns = ColumnMap.Compact(store, reader.Examples, source.FeatureCount, workers.Cancellation);
        Rows = new RowSet(store, reader.Examples, Columns.ColumnCount, ClassWeighting.None);
        Classes = reader.Classes;
        SamplingKeys = reader.SamplingKeys;
        Counts = reader.Counts;
        Names = new FeatureNames(source.Features);
        _patterns = new(() => new RowPatterns(this, workers.Cancellation));
    }

    public TrainingColumns Source { get; }

    /// <summary>The usable rows, if any. They have their example weights, and never any class weights.</summary>
    public RowSet Rows { get; }

    /// <summary>For a key label, the class of each row.</summary>
    public int[] Classes { get; }

    /// <summary>If there is a sampling key, its <see cref="SamplingKeyHash"/> for each row.</summary>
    public ulong[] SamplingKeys { get; }

    /// <summary>The feature behind each column.</summary>
    public ColumnMap Columns { get; }

    public FeatureNames Names { get; }

    public RowCounts Counts { get; }

    public long SkippedRows => Counts.NotFinite + Counts.Unlabelled;

    /// <summary>The classes of a key label, or the two of a Boolean.</summary>
    public int ClassCount => HasKeyLabel ? Source.ClassCount : 2;

    public bool HasKeyLabel => Source.ClassCount > 0;

    /// <summary>The rows that have the same features. They are looked for on first use.</summary>
    public RowPatterns Patterns => _patterns.Value;

    /// <summary>A sentence, after a space, that names the feature which cost the most rows, if any did.</summary>
    public string MostOftenNotFinite => Counts.WorstFeature is (int feature, long rows)
        ? $" Feature {Names.Quoted(feature)} is NaN or infinite in {rows} of them."
        : "";

    /// <summary>The class of a row, for either kind of label.</summary>
    public int ClassOf(int row) => HasKeyLabel ? Classes[row] : Rows.Examples[row].Class;

    /// <summary>The example weight of a row.</summary>
    public double WeightOf(int row) => Math.Abs(Rows.Examples[row].SignedWeight);

    public void ThrowIfEmpty()
    {
        if (Rows.Count == 0)
        {
            throw new InvalidOperationException(WhyEmpty());
        }
    }

    /// <summary>The feature behind a column, for a message.</summary>
    public string NameOf(int column) => Names.Quoted(Columns.FeatureOf(column));

    private string WhyEmpty()
    {
        if (Counts.Seen == 0)
        {
            return "The training data has no rows.";
        }

        if (Counts.Unlabelled > 0)
        {
            return $"No valid training rows were found: {Counts.Unlabelled} of {Counts.Seen} have a missing label "
                + $"in column '{Source.Label.Name}'. {WhyLabelsGoMissing}";
        }

        if (Counts.NotFinite == Counts.Seen)
        {
            return $"No valid training rows were found: all {Counts.Seen} have a NaN or infinite feature or weight."
                + $"{MostOftenNotFinite} Try Transforms.ReplaceMissingValues.";
        }

        return "The total weight of the training rows is zero. "
            + $"At least one usable row needs a positive weight in column '{Source.Weight?.Name}'.";
    }
}

/// <summary>The rows of a view, and those of them that were left out for a value or for a missing label.</summary>
internal sealed record RowCounts(long Seen, long NotFinite, long Unlabelled, (int Feature, long Rows)? WorstFeature);
