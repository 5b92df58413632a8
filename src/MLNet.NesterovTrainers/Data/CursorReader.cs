using System.Globalization;
using System.Runtime.CompilerServices;
using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Data;

/// <summary>A run of rows from one cursor. Sorted by <paramref name="Id"/>, the batches of all cursors are in the view's own order.</summary>
internal readonly record struct Batch(long Id, int FirstExample);

/// <summary>Moves the usable rows of one cursor into a <see cref="RowWriter"/>.</summary>
internal sealed class CursorReader(DataViewRowCursor cursor, TrainingColumns columns, RowWriter writer)
{
    public RowWriter Writer { get; } = writer;

    public List<Batch> Batches { get; } = [];

    public long RowsSeen { get; private set; }

    /// <summary>Rows left out for a NaN or infinite feature or weight.</summary>
    public long SkippedRows { get; private set; }

    /// <summary>Reads to the end. Batches are noted only if the cursor is one of several.</summary>
    [MethodImpl(Jit.Hot)]
    public void Read(bool oneOfSeveral, Workers workers)
    {
        ValueGetter<bool> getLabel = cursor.GetGetter<bool>(columns.Label);
        ValueGetter<VBuffer<float>> getFeatures = cursor.GetGetter<VBuffer<float>>(columns.Features);
        ValueGetter<float>? getWeight = columns.Weight is { } weightColumn ? cursor.GetGetter<float>(weightColumn) : null;
        (bool label, float weight, VBuffer<float> features) = (false, 1, default);
        (int width, long batch, long position) = (columns.FeatureCount, -1, 0);
        for (; cursor.MoveNext(); position++)
        {
            workers.ThrowIfCancelled();
            if (oneOfSeveral && cursor.Batch != batch)
            {
                batch = cursor.Batch;
                Batches.Add(new Batch(batch, Writer.Count));
            }

            getWeight?.Invoke(ref weight);
            if (!(weight > 0 && weight <= float.MaxValue))
            {
                SkippedRows += weight < 0 ? throw NegativeWeight(position, weight) : weight == 0 ? 0 : 1;
                continue;
            }

            getLabel(ref label);
            getFeatures(ref features);
            if (features.Length != width)
            {
                throw Malformed(position, $"has {features.Length} features, but the schema says {width}");
            }

            float signedWeight = weight * ((label ? 2 : 0) - 1);
            if (!(features.IsDense
                ? Writer.TryAddDense(features.GetValues(), signedWeight)
                : Writer.TryAddSparse(features.GetValues(), features.GetIndices(), signedWeight)))
            {
                SkippedRows += features.GetIndices().ContainsAnyExceptInRange(0, width - 1)
                    ? throw Malformed(position, $"has a feature index outside 0 to {width - 1}")
                    : 1;
            }
        }

        RowsSeen = position;
        Writer.Flush();
    }

    private InvalidOperationException NegativeWeight(long position, float weight) => Malformed(
        position,
        string.Create(CultureInfo.InvariantCulture, $"has the negative weight {weight} in column '{columns.Weight?.Name}'. Weights must be zero or more"));

    // Of several cursors, none knows how many rows came before; but they are a cache's, whose row ids are row numbers.
    private InvalidOperationException Malformed(long position, string fault)
    {
        if (Batches.Count > 0)
        {
            DataViewRowId id = default;
            cursor.GetIdGetter()(ref id);
            position = (long)id.Low;
        }

        return new InvalidOperationException($"Row {position} (counting from 0) {fault}.");
    }
}
