using System.Numerics;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace PaperExperiments;

/// <summary>The rows yᵢxᵢ for the rivals, without the columns that are always zero.</summary>
internal sealed class SparseRows
{
    private readonly int[] _starts;
    private readonly (int Column, float Value)[] _entries;

    public SparseRows(IDataView view)
    {
        Dictionary<int, int> columns = [];
        List<int> starts = [0];
        List<(int, float)> entries = [];
        foreach ((bool label, VBuffer<float> features) in view.GetColumn<bool>("Label").Zip(view.GetColumn<VBuffer<float>>("Features")))
        {
            foreach ((int feature, float value) in features.Items().Where(item => item.Value != 0))
            {
                columns.TryAdd(feature, columns.Count);
                entries.Add((columns[feature], label ? value : -value));
            }

            starts.Add(entries.Count);
        }

        (_starts, _entries) = ([.. starts], [.. entries]);
        FeatureCount = ((VectorDataViewType)view.Schema["Features"].Type).Size;
        Width = ((columns.Count / Vector<double>.Count) + 1) * Vector<double>.Count;
    }

    public int Count => _starts.Length - 1;

    public int FeatureCount { get; }

    /// <summary>The length of a weight vector: the columns in use, rounded up to whole SIMD vectors.</summary>
    public int Width { get; }

    /// <summary>yᵢ·w·xᵢ.</summary>
    public double Margin(int row, double[] w)
    {
        double sum = 0;
        foreach ((int column, float value) in _entries.AsSpan(_starts[row].._starts[row + 1]))
        {
            sum += value * w[column];
        }

        return sum;
    }

    /// <summary>w += factor·yᵢxᵢ.</summary>
    public void Add(int row, double factor, double[] w)
    {
        foreach ((int column, float value) in _entries.AsSpan(_starts[row].._starts[row + 1]))
        {
            w[column] += factor * value;
        }
    }

    public double Objective(double[] w, double l1, double l2) =>
        Enumerable.Range(0, Count).Average(row => Math.Max(0, 1 - Margin(row, w))) + w.Sum(weight => (l1 * Math.Abs(weight)) + (l2 / 2 * weight * weight));
}
