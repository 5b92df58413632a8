using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Kernels;

/// <summary>The lower triangle L with LLᵀ = A, for a symmetric positive definite A that is given row by row.</summary>
/// <param name="memory">Room for the rows.</param>
/// <param name="stride">The distance between them.</param>
internal struct Cholesky(Buffer<double> memory, int stride)
{
    private int _count;

    /// <summary>Where to write the next row of A, up to its diagonal.</summary>
    public readonly Span<double> NextRow() => Row(_count);

    /// <summary>Turns that row into one of L. A pivot that rounding has taken below <paramref name="leastPivot"/> is raised to it.</summary>
    [MethodImpl(Jit.Hot)]
    public void FinishRow(double leastPivot)
    {
        Span<double> row = Row(_count);
        SolveLower(row[.._count]);
        row[_count] = Math.Sqrt(Math.Max(leastPivot, row[_count] - VectorKernels.Dot(row[.._count], row[.._count])));
        _count++;
    }

    /// <summary>Overwrites b with the x of Ax = b, and returns b·x.</summary>
    [MethodImpl(Jit.Hot)]
    public readonly double Solve(Span<double> b)
    {
        SolveLower(b);
        double product = VectorKernels.Dot(b, b);
        for (int k = _count - 1; k >= 0; k--)
        {
            Span<double> row = Row(k);
            b[k] /= row[k];
            VectorKernels.AddScaled(-b[k], row[..k], b);
        }

        return product;
    }

    /// <summary>Takes a row and its column out of A. The later rows move up, and Givens rotations make them triangular again.</summary>
    [MethodImpl(Jit.Hot)]
    public void Remove(int index)
    {
        Span<(double Cosine, double Sine)> rotations = new (double, double)[_count];
        for (int k = index + 1; k < _count; k++)
        {
            Span<double> row = Row(k);
            for (int column = index; column < k - 1; column++)
            {
                (double cosine, double sine) = rotations[column];
                double left = row[column];
                row[column] = (cosine * left) + (sine * row[column + 1]);
                row[column + 1] = (cosine * row[column + 1]) - (sine * left);
            }

            double length = double.Hypot(row[k - 1], row[k]);
            rotations[k - 1] = (row[k - 1] / length, row[k] / length);
            row[k - 1] = length;
            row[..k].CopyTo(Row(k - 1));
        }

        _count--;
    }

    [MethodImpl(Jit.Inline)]
    private readonly Span<double> Row(int index) => memory.Slice(index * stride, index + 1).Span;

    [MethodImpl(Jit.Hot)]
    private readonly void SolveLower(Span<double> b)
    {
        for (int k = 0; k < b.Length; k++)
        {
            Span<double> row = Row(k);
            b[k] = (b[k] - VectorKernels.Dot(row[..k], b[..k])) / row[k];
        }
    }
}
