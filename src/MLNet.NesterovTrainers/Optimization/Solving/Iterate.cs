using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization;

/// <summary>A model. Its values are floats, held as doubles for the kernels, so that what is measured is what the user gets.</summary>
internal sealed class Iterate(int width, Arena arena)
{
    public Buffer<double> Weights { get; } = arena.Zeros<double>(width);

    public double Bias { get; set; }

    /// <summary>The nearest finite float, with NaN as zero and no negative zero.</summary>
    [MethodImpl(Jit.Inline)]
    public static double Round(double value)
    {
        if (Math.Abs(value) <= float.MaxValue)
        {
            return (float)value + 0.0;
        }

        if (double.IsNaN(value))
        {
            return 0;
        }

        return Math.CopySign(float.MaxValue, value);
    }

    public void CopyFrom(Iterate other)
    {
        other.Weights.CopyTo(Weights);
        Bias = other.Bias;
    }

    public void CopyFrom(ReadOnlySpan<float> weights, float bias)
    {
        for (int j = 0; j < Weights.Length; j++)
        {
            Weights[j] = weights[j];
        }

        Bias = bias;
    }

    /// <summary>Multiplies the model by a factor, and rounds it to floats.</summary>
    [MethodImpl(Jit.Hot)]
    public void Scale(double factor)
    {
        foreach (ref double weight in Weights.Span)
        {
            weight = Round(weight * factor);
        }

        Bias = Round(Bias * factor);
    }

    [MethodImpl(Jit.Hot)]
    public int CountNonZeros()
    {
        int count = 0;
        foreach (double weight in Weights.Span)
        {
            count += weight != 0 ? 1 : 0;
        }

        return count;
    }

    /// <summary>The columns whose weight is not zero.</summary>
    [MethodImpl(Jit.Hot)]
    public int[] Support()
    {
        int[] columns = new int[CountNonZeros()];
        for (int j = 0, k = 0; k < columns.Length; j++)
        {
            columns[k] = j;
            k += Weights[j] != 0 ? 1 : 0;
        }

        return columns;
    }

    [MethodImpl(Jit.Hot)]
    public float[] ToFloats()
    {
        float[] weights = new float[Weights.Length];
        for (int j = 0; j < weights.Length; j++)
        {
            weights[j] = (float)Weights[j];
        }

        return weights;
    }
}
