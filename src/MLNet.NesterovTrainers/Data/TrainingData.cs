using Microsoft.ML;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Data;

/// <summary>The rows of a view, read once into a <see cref="RowStore"/>.</summary>
/// <param name="Rows">The usable rows, of which there may be none.</param>
/// <param name="Classes">For a key label, the class of each row.</param>
/// <param name="Columns">The feature behind each column.</param>
/// <param name="Names">The names of the features.</param>
/// <param name="Counts">What became of the view's rows.</param>
internal sealed record TrainingData(RowSet Rows, int[] Classes, ColumnMap Columns, FeatureNames Names, RowCounts Counts)
{
    public long SkippedRows => Counts.NotFinite + Counts.Unlabelled;

    public static TrainingData Read(IDataView view, TrainingColumns columns, ClassWeighting weighting, RowStore store, Workers workers)
    {
        var reader = new ViewReader(view, columns, store, workers);
        ColumnMap map = ColumnMap.Compact(store, reader.Examples, columns.FeatureCount, workers.Cancellation);
        return new TrainingData(new RowSet(store, reader.Examples, map.ColumnCount, weighting), reader.Classes, map, new FeatureNames(columns.Features), reader.Counts);
    }

    public void ThrowIfEmpty(TrainingColumns columns)
    {
        if (Rows.Count == 0)
        {
            throw new InvalidOperationException(
                Counts.Seen == 0 ? "The training data has no rows."
                : Counts.Unlabelled > 0 ? $"No valid training rows were found: {Counts.Unlabelled} of {Counts.Seen} have a missing label in column '{columns.Label.Name}'."
                : Counts.NotFinite == Counts.Seen ? $"No valid training rows were found: all {Counts.Seen} have a NaN or infinite feature or weight. Try Transforms.ReplaceMissingValues."
                : $"The total weight of the training rows is zero. At least one usable row needs a positive weight in column '{columns.Weight?.Name}'.");
        }
    }

    /// <summary>The feature behind a column, for a message.</summary>
    public string NameOf(int column) => Names.Quoted(Columns.FeatureOf(column));
}

/// <summary>The rows of a view, and those of them that were left out for a value or for a missing label.</summary>
internal sealed record RowCounts(long Seen, long NotFinite, long Unlabelled);
