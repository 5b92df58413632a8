using System.Runtime.CompilerServices;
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

        Buffer<int> columns = store.Arena.Zeros<int>(featureCount);
        using var reader = new RowReader(store);
        foreach (Example example in examples.Span)
        {
            cancellation.ThrowIfCancellationRequested();
            foreach (int feature in reader.Load(example.Row).Indices)
            {
                columns[feature] = 1;
            }
        }

        int[] features = new int[columns.Span.Count(1)];
        for (int feature = 0, column = 0; column < features.Length; feature++)
        {
            features[column] = feature;
            int used = columns[feature];
            columns[feature] = column;
            column += used;
        }

        foreach (Example example in examples.Span)
        {
            cancellation.ThrowIfCancellationRequested();
            if (!example.Row.IsSpilled)
            {
                Renumber(example.Row, columns);
            }
        }

        store.Renumbering = columns;
        return new ColumnMap(featureCount, features);
    }

    [MethodImpl(Jit.Inline)]
    public static void Renumber(Row row, Buffer<int> columns)
    {
        foreach (ref int index in row.Indices)
        {
            index = columns[index];
        }
    }

    public int FeatureOf(int column) => _features?[column] ?? column;

    public float[] ToFeatures(float[] byColumn)
    {
        if (_features is null)
        {
            return byColumn;
        }

        float[] byFeature = new float[FeatureCount];
        for (int column = 0; column < _features.Length; column++)
        {
            byFeature[_features[column]] = byColumn[column];
        }

        return byFeature;
    }

    public float[] ToColumns(float[] byFeature) => _features is null ? byFeature : Array.ConvertAll(_features, feature => byFeature[feature]);
}
