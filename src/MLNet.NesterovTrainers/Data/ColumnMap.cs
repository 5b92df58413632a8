using System.Runtime.CompilerServices;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Data;

/// <summary>
/// Relates the columns that solvers see to the user's features. Wide data, such as hashed text, leaves most features
/// unused; dropping those keeps the cost of a pass proportional to the non-zeros.
/// </summary>
internal sealed class ColumnMap
{
    private const int LeastWidth = 1 << 14;
    private const int MostCellsPerFeature = 16;
    private const double MostUsedShare = 0.75;

    // The feature behind each column, or null if they are the same.
    private readonly int[]? _features;

    private ColumnMap(int featureCount, int[]? features)
    {
        FeatureCount = featureCount;
        _features = features;
    }

    public int FeatureCount { get; }

    public int ColumnCount => _features?.Length ?? FeatureCount;

    /// <summary>Renumbers the stored rows if they are wide, sparse and leave many features unused.</summary>
    [MethodImpl(Jit.Hot)]
    public static ColumnMap Compact(RowStore store, Buffer<Example> examples, int featureCount, CancellationToken cancellation)
    {
        if (featureCount < LeastWidth)
        {
            return new ColumnMap(featureCount, null);
        }

        long cells = 0;
        foreach (Example example in examples.Span)
        {
            cells += example.Row.Cells;
            if (example.Row.IsDense || cells > (long)MostCellsPerFeature * featureCount)
            {
                return new ColumnMap(featureCount, null);
            }
        }

        // A sparse row has two cells for each value. With fewer values than this, enough features must be unused.
        using var reader = new RowReader(store);
        double mostUsed = MostUsedShare * featureCount;
        if (cells / 2 > mostUsed && CountUsed(examples, featureCount, reader, cancellation) > mostUsed)
        {
            return new ColumnMap(featureCount, null);
        }

        var used = new SlotSet(featureCount);
        foreach (Example example in examples.Span)
        {
            cancellation.ThrowIfCancellationRequested();
            used.Add(reader.Load(example.Row).Indices);
        }

        int[] features = used.Rank();
        foreach (Example example in examples.Span)
        {
            cancellation.ThrowIfCancellationRequested();
            used.ReplaceByRanks(example.Row.IsSpilled ? [] : example.Row.Indices);
        }

        store.Renumbering = used;
        return new ColumnMap(featureCount, features);
    }

    /// <summary>How many of some features, in rising order, lie below one. Null stands for all features.</summary>
    public static int CountBelow(int[]? features, int feature)
    {
        int place = features is null ? feature : Array.BinarySearch(features, feature);
        return place >= 0 ? place : ~place;
    }

    /// <summary>How many columns belong to the features below one.</summary>
    public int ColumnsBelow(int feature) => CountBelow(_features, feature);

    public int FeatureOf(int column) => _features?[column] ?? column;

    /// <summary>The weights of a model. Those of wide data are sparse, so that the model's size follows its non-zeros.</summary>
    [MethodImpl(Jit.Hot)]
    public VBuffer<float> ToFeatures(float[] byColumn)
    {
        if (_features is null)
        {
            return new VBuffer<float>(byColumn.Length, byColumn);
        }

        int count = ScanKernels.CountNonZeros(byColumn);
        float[] values = new float[count];
        int[] indices = new int[count];
        for (int column = 0, k = 0; k < count; column++)
        {
            values[k] = byColumn[column];
            indices[k] = _features[column];
            k += byColumn[column] != 0 ? 1 : 0;
        }

        return new VBuffer<float>(FeatureCount, count, values, indices);
    }

    /// <summary>The weights of a model that has new ones for the columns, and keeps those of all other features.</summary>
    public VBuffer<float> Overwrite(VBuffer<float> byFeature, float[] byColumn)
    {
        if (_features is null)
        {
            return ToFeatures(byColumn);
        }

        List<int> indices = [];
        List<float> values = [];
        ReadOnlySpan<float> kept = byFeature.GetValues();
        ReadOnlySpan<int> keptIndices = byFeature.GetIndices();
        for (int k = 0, column = 0; k < kept.Length || column < byColumn.Length;)
        {
            int old;
            if (k == kept.Length)
            {
                old = int.MaxValue;
            }
            else if (byFeature.IsDense)
            {
                old = k;
            }
            else
            {
                old = keptIndices[k];
            }

            int fresh = column == byColumn.Length ? int.MaxValue : _features[column];
            float weight = fresh <= old ? byColumn[column++] : kept[k];
            k += old <= fresh ? 1 : 0;
            if (weight != 0)
            {
                indices.Add(Math.Min(old, fresh));
                values.Add(weight);
            }
        }

        return new VBuffer<float>(FeatureCount, values.Count, [.. values], [.. indices]);
    }

    public float[] ToColumns(VBuffer<float> byFeature)
    {
        if (_features is null)
        {
            return [.. byFeature.DenseValues()];
        }

        return Array.ConvertAll(_features, feature => byFeature.GetItemOrDefault(feature));
    }

    /// <summary>Marks a byte for each feature, which is several times as fast as a <see cref="SlotSet"/>.</summary>
    [MethodImpl(Jit.Kernel)]
    private static int CountUsed(
        Buffer<Example> examples, int featureCount, RowReader reader, CancellationToken cancellation)
    {
        using var arena = new Arena();
        Span<byte> isUsed = arena.Zeros<byte>(featureCount).Span;
        foreach (Example example in examples.Span)
        {
            cancellation.ThrowIfCancellationRequested();
            foreach (int feature in reader.Load(example.Row).Indices)
            {
                isUsed[feature] = 1;
            }
        }

        return isUsed.Count((byte)1);
    }
}
