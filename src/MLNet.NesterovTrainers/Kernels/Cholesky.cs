using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Kernels;

/// <summary>The upper triangle U with UᵀU = A, for a symmetric positive definite A.</summary>
internal sealed class Cholesky
{
    private readonly int _stride;

    // Each row counts from its diagonal on. What lies before that is undefined.
    private readonly Buffer<double> _rows;
    private readonly Buffer<double> _minusOnes;
    private readonly Buffer<double> _scratch;
    private readonly PanelProduct _panels;
    private int _count;

    public Cholesky(int mostRows, Arena arena)
    {
        _stride = VectorBlock.Pad(mostRows);
        _rows = arena.Allocate<double>(_stride * _stride);
        _scratch = arena.Allocate<double>(_stride);
        _minusOnes = arena.Allocate<double>(_stride);
        _minusOnes.Span.Fill(-1);
        _panels = new PanelProduct(_stride, _stride, arena);
    }

    /// <summary>Starts on a matrix of zeros, for the caller to fill through <see cref="Row"/>.</summary>
    [MethodImpl(Jit.Hot)]
    public void Reset(int count)
    {
        _count = count;
        int padded = VectorBlock.Pad(count);
        for (int index = 0; index < padded; index++)
        {
            int start = index / VectorBlock.Padding * VectorBlock.Padding;
            _rows.Slice((index * _stride) + start, padded - start).Span.Clear();
        }
    }

    /// <summary>A row from its diagonal on: of A before <see cref="Factorise"/>, and of U after it.</summary>
    [MethodImpl(Jit.Inline)]
    public Span<double> Row(int index) => _rows.Slice((index * _stride) + index, _count - index).Span;

    /// <summary>Turns A into U.</summary>
    /// <param name="leastPivotShare">
    /// A pivot that rounding takes below this share of A's diagonal is raised to it.
    /// </param>
    [MethodImpl(Jit.Hot)]
    public void Factorise(double leastPivotShare)
    {
        Buffer<double> leastPivots = _scratch;
        for (int index = 0; index < _count; index++)
        {
            leastPivots[index] = leastPivotShare * Row(index)[0];
        }

        for (int first = 0; first < _count; first += PanelProduct.Height)
        {
            // All rows above the panel are subtracted from it at once. Then its own rows are, one by one.
            _panels.Add(_rows, _minusOnes.Span[..first], _rows, first, (first, _count));
            for (int index = first; index < Math.Min(first + PanelProduct.Height, _count); index++)
            {
                Span<double> row = Row(index);
                for (int above = first; above < index; above++)
                {
                    Span<double> source = Row(above)[(index - above)..];
                    VectorKernels.AddScaled(-source[0], source, row);
                }

                row[0] = Math.Sqrt(Math.Max(leastPivots[index], row[0]));
                VectorKernels.Scale(1 / row[0], row[1..]);
            }
        }
    }

    /// <summary>Overwrites b with the x of Ax = b, and returns b·x.</summary>
    [MethodImpl(Jit.Hot)]
    public double Solve(Span<double> b)
    {
        Debug.Assert(b.Length == _count, "b has a value for each row.");
        for (int k = 0; k < b.Length; k++)
        {
            Span<double> row = Row(k);
            b[k] /= row[0];
            VectorKernels.AddScaled(-b[k], row[1..], b[(k + 1)..]);
        }

        double product = VectorKernels.Dot(b, b);
        for (int k = b.Length - 1; k >= 0; k--)
        {
            Span<double> row = Row(k);
            b[k] = (b[k] - VectorKernels.Dot(row[1..], b[(k + 1)..])) / row[0];
        }

        return product;
    }

    /// <summary>Takes a row and its column out of A. Givens rotations fold that row of U into the later ones.</summary>
    [MethodImpl(Jit.Hot)]
    public void Remove(int index)
    {
        for (int above = 0; above < index; above++)
        {
            Span<double> fromColumn = Row(above)[(index - above)..];
            fromColumn[1..].CopyTo(fromColumn);
        }

        Span<double> removed = _scratch.Span[..(_count - index - 1)];
        Row(index)[1..].CopyTo(removed);
        for (int below = index + 1; below < _count; below++)
        {
            Rotate(Row(below), removed, target: Row(below - 1));
            removed = removed[1..];
        }

        _count--;
    }

    /// <summary>
    /// Rotates two rows so that the other's first value becomes zero. The row's result goes to the target.
    /// </summary>
    [MethodImpl(Jit.Kernel)]
    private static void Rotate(ReadOnlySpan<double> row, Span<double> other, Span<double> target)
    {
        double length = double.Hypot(row[0], other[0]);
        double cosine = row[0] / length;
        double sine = other[0] / length;
        int j = 0;
        for (; j + Vector<double>.Count <= row.Length; j += Vector<double>.Count)
        {
            var upper = new Vector<double>(row[j..]);
            var lower = new Vector<double>(other[j..]);
            ((cosine * upper) + (sine * lower)).CopyTo(target[j..]);
            ((cosine * lower) - (sine * upper)).CopyTo(other[j..]);
        }

        for (; j < row.Length; j++)
        {
            target[j] = (cosine * row[j]) + (sine * other[j]);
            other[j] = (cosine * other[j]) - (sine * row[j]);
        }
    }
}
