using System.Numerics;
using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Blocks;

/// <summary>One of the problems that share some stored rows, such as a class or a fold.</summary>
/// <param name="Family">Its objectives.</param>
/// <param name="RowNumbers">The number of each of its rows among the shared ones.</param>
internal sealed record SharedProblem(ObjectiveFamily Family, int[] RowNumbers);

/// <summary>
/// A few problems on the same rows, and their iterates. Each problem has one place in every vector. A row that a
/// problem lacks has a share of zero there, and so have all rows in a place without a problem.
/// </summary>
internal sealed class ProblemBlock
{
    [MethodImpl(Jit.Hot)]
    public ProblemBlock(RowSet rows, SharedProblem[] problems, Arena arena)
    {
        if (!HasOnlySparseRows(rows))
        {
            throw new ArgumentException("The kernels of a block read sparse rows alone.", nameof(rows));
        }

        Rows = rows;
        Problems = problems;
        SignedShares = arena.Zeros<Vector<float>>(rows.Count);
        Alpha = arena.Zeros<Vector<float>>(rows.Count);
        Weights = arena.Zeros<Vector<float>>(rows.Width);
        for (int place = 0; place < problems.Length; place++)
        {
            RowSet own = problems[place].Family.Rows;
            int[] numbers = problems[place].RowNumbers;
            for (int k = 0; k < numbers.Length; k++)
            {
                SignedShares[numbers[k]].At(place) = (float)own.SignedShare(own.Examples[k]);
            }
        }
    }

    /// <summary>The most problems in a block: the floats in a SIMD vector.</summary>
    public static int Size => Vector<float>.Count;

    /// <summary>The shared rows. Their own labels and shares play no part.</summary>
    public RowSet Rows { get; }

    public SharedProblem[] Problems { get; }

    /// <summary>Each problem's objective in the solve at hand.</summary>
    public Objective[] Objectives { get; set; } = [];

    public ColumnStatistics Statistics => Problems[0].Family.Statistics;

    public bool HasBias => Problems[0].Family.HasBias;

    /// <summary>pᵢyᵢ of each row, rounded to floats.</summary>
    public Buffer<Vector<float>> SignedShares { get; }

    /// <summary>α of each row.</summary>
    public Buffer<Vector<float>> Alpha { get; }

    /// <summary>The weights of each column.</summary>
    public Buffer<Vector<float>> Weights { get; }

    public Vector<float> Bias { get; set; }

    public Vector<float> L1 => Gather(place => Objectives[place].Penalty.Strengths.L1Regularization);

    public Vector<float> L2 => Gather(place => Objectives[place].Penalty.Strengths.L2Regularization);

    [MethodImpl(Jit.Hot)]
    public static bool HasOnlySparseRows(RowSet rows)
    {
        foreach (Example example in rows.Examples.Span)
        {
            if (example.Row.IsDense)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>A value for each problem. Places without one repeat the last, which keeps their sums finite.</summary>
    public Vector<float> Gather(Func<int, double> valueAt)
    {
        Vector<float> values = default;
        for (int place = 0; place < Size; place++)
        {
            values.At(place) = (float)valueAt(Math.Min(place, Problems.Length - 1));
        }

        return values;
    }

    [MethodImpl(Jit.Hot)]
    public float[] WeightsOf(int place)
    {
        float[] weights = GC.AllocateUninitializedArray<float>(Weights.Length);
        for (int j = 0; j < weights.Length; j++)
        {
            // Adding zero turns −0 into 0.
            weights[j] = Weights[j].At(place) + 0f;
        }

        return weights;
    }

    /// <summary>The α of a problem's own rows.</summary>
    public double[] AlphaOf(int place) =>
        Array.ConvertAll(Problems[place].RowNumbers, row => (double)Alpha[row].At(place));
}
