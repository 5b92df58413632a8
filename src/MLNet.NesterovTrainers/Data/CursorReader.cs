using System.Globalization;
using System.Runtime.CompilerServices;
using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Data;

/// <summary>A run of rows from one cursor. Sorted by <see cref="Id"/>, the batches of all cursors are in the view's own order.</summary>
internal sealed class Batch(CursorReader reader, long id)
{
    public CursorReader Reader { get; } = reader;

    public long Id { get; } = id;

    public int FirstExample { get; } = reader.Writer.Count;

    public int ExampleCount { get; set; }

    /// <summary>The rows of the view, whether usable or not, up to any fault.</summary>
    public long RowCount { get; set; }

    /// <summary>What is wrong with the row after those.</summary>
    public string? Fault { get; set; }
}

/// <summary>Moves the usable rows of one cursor into a <see cref="RowWriter"/>.</summary>
internal sealed class CursorReader(DataViewRowCursor cursor, TrainingColumns columns, RowWriter writer)
{
    public RowWriter Writer { get; } = writer;

    public List<Batch> Batches { get; } = [];

    /// <summary>For a key label, the class of each stored row, from 0. Such rows are all stored as positive.</summary>
    public List<int> Classes { get; } = [];

    /// <summary>If there is a sampling key, that of each stored row.</summary>
    public List<ulong> SamplingKeys { get; } = [];

    /// <summary>For each feature, the rows in which it was NaN or infinite.</summary>
    public Dictionary<int, long> NotFiniteByFeature { get; } = [];

    /// <summary>Rows left out for a NaN or infinite feature or weight.</summary>
    public long SkippedRows { get; private set; }

    /// <summary>Rows left out for a missing key.</summary>
    public long UnlabelledRows { get; private set; }

    /// <summary>Reads to the end, or to a fault of this or another cursor.</summary>
    /// <param name="oneOfSeveral">Whether the cursor's batch numbers count.</param>
    /// <param name="lastBatch">Shared by the cursors: no batch after this one is needed.</param>
    /// <param name="workers">The cancellation.</param>
    [MethodImpl(Jit.Hot)]
    public void Read(bool oneOfSeveral, StrongBox<long> lastBatch, Workers workers)
    {
        var row = new Getters(cursor, columns);
        Batch? batch = null;
        while (cursor.MoveNext())
        {
            workers.ThrowIfCancelled();
            if (batch is null || (oneOfSeveral && cursor.Batch != batch.Id))
            {
                Batches.Add(batch = new Batch(this, cursor.Batch));
            }

            if (batch.Id > Volatile.Read(ref lastBatch.Value))
            {
                break;
            }

            if (Store(row) is { } fault)
            {
                batch.Fault = fault;
                Volatile.Write(ref lastBatch.Value, batch.Id);
                break;
            }

            batch.RowCount++;
            batch.ExampleCount = Writer.Count - batch.FirstExample;
        }

        Writer.Flush();
    }

    /// <summary>Stores or skips the row, or returns what is wrong with it.</summary>
    [MethodImpl(Jit.Inline)]
    private string? Store(Getters row)
    {
        row.GetWeight?.Invoke(ref row.Weight);
        if (!(row.Weight > 0 && row.Weight <= float.MaxValue))
        {
            SkippedRows += row.Weight == 0 ? 0 : 1;
            return row.Weight < 0 ? NegativeWeight(row.Weight) : null;
        }

        row.GetLabel?.Invoke(ref row.Label);
        row.GetKey?.Invoke(ref row.Key);
        if (row.GetKey is not null && row.Key - 1 >= row.ClassCount)
        {
            UnlabelledRows++;
            return null;
        }

        row.GetFeatures(ref row.Features);
        float signedWeight = row.Weight * ((row.Label ? 2 : 0) - 1);
        if (row.Features.Length != row.Width || !(row.Features.IsDense
            ? Writer.TryAddDense(row.Features.GetValues(), signedWeight)
            : Writer.TryAddSparse(row.Features.GetValues(), row.Features.GetIndices(), signedWeight)))
        {
            return Skip(row);
        }

        if (row.GetKey is not null)
        {
            Classes.Add((int)row.Key - 1);
        }

        if (row.GetSamplingKey is not null)
        {
            SamplingKeys.Add(row.GetSamplingKey());
        }

        return null;
    }

    private string? Skip(Getters row)
    {
        SkippedRows++;
        foreach ((int feature, _) in row.Features.Items().Where(item => !float.IsFinite(item.Value)))
        {
            NotFiniteByFeature[feature] = NotFiniteByFeature.GetValueOrDefault(feature) + 1;
        }

        if (row.Features.Length != row.Width)
        {
            return $"has {row.Features.Length} features, but the schema says {row.Width}";
        }

        if (row.Features.GetIndices().ContainsAnyExceptInRange(0, row.Width - 1))
        {
            return $"has a feature index outside 0 to {row.Width - 1}";
        }

        return null;
    }

    private string NegativeWeight(float weight) =>
        string.Create(CultureInfo.InvariantCulture, $"has the negative weight {weight} in column '{columns.Weight?.Name}'. Weights must be zero or more");

    private sealed class Getters(DataViewRowCursor cursor, TrainingColumns columns)
    {
        public readonly int Width = columns.FeatureCount;
        public readonly uint ClassCount = (uint)columns.ClassCount;
        public readonly ValueGetter<bool>? GetLabel = columns.Label.Type is KeyDataViewType ? null : cursor.GetGetter<bool>(columns.Label);
        public readonly ValueGetter<uint>? GetKey = columns.Label.Type is KeyDataViewType ? cursor.GetGetter<uint>(columns.Label) : null;
        public readonly ValueGetter<VBuffer<float>> GetFeatures = cursor.GetGetter<VBuffer<float>>(columns.Features);
        public readonly ValueGetter<float>? GetWeight = columns.Weight is { } weight ? cursor.GetGetter<float>(weight) : null;
        public readonly Func<ulong>? GetSamplingKey = columns.SamplingKey is { } key ? SamplingKeyHash.Getter(cursor, key) : null;
        public bool Label = true;
        public uint Key;
        public float Weight = 1;
        public VBuffer<float> Features;
    }
}
