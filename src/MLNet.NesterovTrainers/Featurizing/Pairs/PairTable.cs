using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>A close look at two axes: the residuals summed in each cell of the table of their bins.</summary>
/// <remarks>The first axis goes down the table, and the second across it. Cells are listed row by row.</remarks>
internal sealed class PairTable
{
    private readonly Residuals _residuals;

    [MethodImpl(Jit.Hot)]
    public PairTable(Axis first, Axis second, DistinctRows rows, Residuals residuals)
    {
        (First, Second, _residuals) = (first, second, residuals);
        var cells = new CellSums[first.BinCount * second.BinCount];
        (byte[] down, byte[] across, int width) = (first.Bins, second.Bins, second.BinCount);
        (float[] values, float[] curvatures) = (residuals.Values, residuals.Curvatures);
        for (int row = 0; row < down.Length; row++)
        {
            cells[(down[row] * width) + across[row]] += new CellSums(values[row], curvatures[row]);
        }

        Values = new double[cells.Length];
        Curvatures = new double[cells.Length];
        Variances = new double[cells.Length];
        for (int cell = 0; cell < cells.Length; cell++)
        {
            Values[cell] = cells[cell].Residual;
            Curvatures[cell] = cells[cell].Curvature;
            Variances[cell] = rows.UsualInflation * cells[cell].Curvature;
        }

        foreach (int row in residuals.UnusualRows)
        {
            Variances[(down[row] * width) + across[row]] += residuals.ExcessVariance(row);
        }
    }

    public Axis First { get; }

    public Axis Second { get; }

    public double[] Values { get; }

    public double[] Curvatures { get; }

    /// <summary>The variance that each cell's sum of residuals has by chance.</summary>
    public double[] Variances { get; }

    /// <summary>For each bin of one axis, the sum of its cells times a function of the other axis.</summary>
    [MethodImpl(Jit.Hot)]
    public double[] Margin(Axis axis, double[] cells, double[] ofOther)
    {
        int width = Second.BinCount;
        double[] margin = new double[axis.BinCount];
        for (int down = 0; down < First.BinCount; down++)
        {
            ReadOnlySpan<double> row = cells.AsSpan(down * width, width);
            if (axis == First)
            {
                margin[down] = VectorKernels.Dot(row, ofOther);
            }
            else
            {
                VectorKernels.AddScaled(ofOther[down], row, margin);
            }
        }

        return margin;
    }

    /// <summary>For each bin of one axis, the sum of its cells.</summary>
    public double[] Margin(Axis axis, double[] cells)
    {
        double[] ones = new double[(axis == First ? Second : First).BinCount];
        Array.Fill(ones, 1);
        return Margin(axis, cells, ones);
    }

    /// <summary>Adds w₀a + w₁b + w₂ab to each of some cells, where a goes down and b across.</summary>
    [MethodImpl(Jit.Hot)]
    public void Add(double[] cells, double[] a, double[] b, ReadOnlySpan<double> w)
    {
        for (int down = 0; down < a.Length; down++)
        {
            Span<double> row = cells.AsSpan(down * Second.BinCount, Second.BinCount);
            (double level, double slope) = (w[0] * a[down], w[1] + (w[2] * a[down]));
            for (int across = 0; across < row.Length; across++)
            {
                row[across] += level + (slope * b[across]);
            }
        }
    }

    /// <summary>Raises the score of each cell's rows by its step.</summary>
    [MethodImpl(Jit.Hot)]
    public void Step(double[] steps)
    {
        float[] singles = new float[steps.Length];
        for (int cell = 0; cell < steps.Length; cell++)
        {
            Values[cell] -= steps[cell] * Curvatures[cell];
            singles[cell] = (float)steps[cell];
        }

        (byte[] down, byte[] across, int width) = (First.Bins, Second.Bins, Second.BinCount);
        (float[] values, float[] curvatures) = (_residuals.Values, _residuals.Curvatures);
        for (int row = 0; row < down.Length; row++)
        {
            values[row] -= singles[(down[row] * width) + across[row]] * curvatures[row];
        }

        _residuals.Total -= VectorKernels.Dot(steps, Curvatures);
    }
}
