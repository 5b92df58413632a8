using System.Numerics;
using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Blocks;

/// <summary>
/// The columns in which some problem of a block may get a weight, and a copy of the rows in those columns alone. With
/// λ₁ they are few, so their weights stay in the processor's cache.
/// </summary>
internal sealed class BlockWorkingSet(ProblemBlock block, Arena arena, CancellationToken cancellation)
{
    private const int LeftOut = -1;

    // A column is taken from this share of λ₁ on, because u moves during a round.
    private const float LeastPriority = 0.6f;

    private readonly Buffer<int> _slotOf = arena.Allocate<int>(block.Rows.Width);
    private readonly Buffer<int> _columns = arena.Allocate<int>(block.Rows.Width);
    private readonly Buffer<float> _cells = arena.Allocate<float>(checked((int)(2 * block.Rows.ValueCount)));
    private Buffer<double> _fingerprints;

    /// <summary>The column in each slot.</summary>
    public Buffer<int> Columns { get; private set; }

    /// <summary>The rows, with slots in place of columns.</summary>
    public Buffer<Example> Rows { get; } = arena.Allocate<Example>(block.Rows.Count);

    /// <param name="correlations">u of every column, or nothing before the first sweep.</param>
    /// <param name="moving">Marks the problems that count.</param>
    [MethodImpl(Jit.Hot)]
    public void Choose(Buffer<BlockDoubles> correlations, Vector<int> moving)
    {
        // Without λ₂, the first of several identical columns can take the weight of all at no cost.
        bool skipsCopies = block.L2 == Vector<float>.Zero;
        if (skipsCopies && _fingerprints.Length == 0)
        {
            _fingerprints = ColumnSums.Fingerprints(block.Rows, arena, cancellation);
        }

        Vector<float> least = LeastPriority * block.L1;
        HashSet<double> seen = [];
        int count = 0;
        for (int j = 0; j < _slotOf.Length; j++)
        {
            Vector<float> size = correlations.Length > 0 ? Vector.Abs(correlations[j].ToFloats()) : new(UsualSize(j));
            Vector<int> matters = Vector.GreaterThan(size, least) | ~Vector.Equals(block.Weights[j], default);
            _slotOf[j] = LeftOut;
            if ((matters & moving) != Vector<int>.Zero && (!skipsCopies || seen.Add(_fingerprints[j])))
            {
                _slotOf[j] = count;
                _columns[count++] = j;
            }
        }

        Columns = _columns.Slice(0, count);
        CopyRows();
    }

    /// <summary>About the largest |uⱼ| that a column can have while α is near 1.</summary>
    [MethodImpl(Jit.Inline)]
    private float UsualSize(int column) => (float)block.Statistics.MeanMagnitude(column);

    [MethodImpl(Jit.Kernel)]
    private void CopyRows()
    {
        int used = 0;
        using RowReader reader = block.Rows.OpenReader();
        for (int i = 0; i < Rows.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            Row row = reader.Load(block.Rows.Examples[i].Row);
            ReadOnlySpan<float> values = row.Values;
            ReadOnlySpan<int> columns = row.Indices;

            // The kept values are gathered in a row of the full length, without a branch to mispredict.
            var full = new Row(_cells, used, row.Count, dense: false);
            Span<float> keptValues = full.Values;
            Span<int> keptSlots = full.Indices;
            int kept = 0;
            for (int k = 0; k < columns.Length; k++)
            {
                int slot = _slotOf[columns[k]];
                keptValues[kept] = values[k];
                keptSlots[kept] = slot;
                kept += slot == LeftOut ? 0 : 1;
            }

            var copy = new Row(_cells, used, kept, dense: false);
            keptSlots[..kept].CopyTo(copy.Indices);
            used += copy.Cells;
            Rows[i] = block.Rows.Examples[i] with { Row = copy };
        }
    }
}
