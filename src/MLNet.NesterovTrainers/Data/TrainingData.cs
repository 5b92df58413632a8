using Microsoft.ML;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Data;

/// <summary>The rows of a view, read once into a <see cref="RowStore"/>.</summary>
internal sealed class TrainingData
{
    private readonly Lazy<double> _observations;

    public TrainingData(IDataView view, TrainingColumns source, RowStore store, Workers workers)
    {
        var reader = new ViewReader(view, source, store, workers);
        Source = source;
        Columns = ColumnMap.Compact(store, reader.Examples, source.FeatureCount, workers.Cancellation);
        Rows = new RowSet(store, reader.Examples, Columns.ColumnCount, ClassWeighting.None);
        Classes = reader.Classes;
        Counts = reader.Counts;
        Names = new FeatureNames(source.Features);
        _observations = new(() => RowPatterns.CountObservations(Rows, workers.Cancellation));
    }

    public TrainingColumns Source { get; }

    /// <summary>The usable rows, of which there may be none. They have their example weights, and never any class weights.</summary>
    public RowSet Rows { get; }

    /// <summary>For a key label, the class of each row.</summary>
    public int[] Classes { get; }

    /// <summary>The feature behind each column.</summary>
    public ColumnMap Columns { get; }

    public FeatureNames Names { get; }

    public RowCounts Counts { get; }

    public long SkippedRows => Counts.NotFinite + Counts.Unlabelled;

    /// <inheritdoc cref="RowPatterns.CountObservations"/>
    public double Observations => _observations.Value;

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
            return $"No valid training rows were found: {Counts.Unlabelled} of {Counts.Seen} have a missing label in column '{Source.Label.Name}'.";
        }

        if (Counts.NotFinite == Counts.Seen)
        {
            return $"No valid training rows were found: all {Counts.Seen} have a NaN or infinite feature or weight. Try Transforms.ReplaceMissingValues.";
        }

        return $"The total weight of the training rows is zero. At least one usable row needs a positive weight in column '{Source.Weight?.Name}'.";
    }
}

/// <summary>The rows of a view, and those of them that were left out for a value or for a missing label.</summary>
internal sealed record RowCounts(long Seen, long NotFinite, long Unlabelled);
