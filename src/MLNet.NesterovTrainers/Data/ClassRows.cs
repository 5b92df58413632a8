using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Data;

/// <summary>Rows of many classes, from which each class's problem against the rest is made. Those share the stored values.</summary>
internal sealed class ClassRows
{
    /// <param name="rows">The rows, all stored as positive.</param>
    /// <param name="classes">The class of each.</param>
    /// <param name="classCount">The number of classes.</param>
    /// <param name="balance">Whether to change the rows' weights, so that all classes that have rows share the total equally.</param>
    public ClassRows(RowSet rows, int[] classes, int classCount, bool balance)
    {
        Classes = classes;
        Counts = new int[classCount];
        double[] weights = new double[classCount];
        for (int i = 0; i < classes.Length; i++)
        {
            Counts[classes[i]]++;
            weights[classes[i]] += rows.Examples[i].SignedWeight;
        }

        double each = weights.Sum() / Counts.Count(count => count > 0);
        for (int i = 0; balance && i < classes.Length; i++)
        {
            rows.Examples[i] = rows.Examples[i] with { SignedWeight = (float)Math.Clamp(rows.Examples[i].SignedWeight * each / weights[classes[i]], float.Epsilon, float.MaxValue) };
        }

        All = balance ? new RowSet(rows.Store, rows.Examples, rows.Width, ClassWeighting.None) : rows;
    }

    public RowSet All { get; }

    public int[] Classes { get; }

    /// <summary>The rows of each class.</summary>
    public int[] Counts { get; }

    /// <summary>The rows, with one class as the positive one.</summary>
    [MethodImpl(Jit.Hot)]
    public RowSet AgainstTheRest(int positive, Arena arena)
    {
        Buffer<Example> examples = arena.Allocate<Example>(All.Count);
        for (int i = 0; i < Classes.Length; i++)
        {
            Example example = All.Examples[i];
            examples[i] = example with { SignedWeight = Classes[i] == positive ? example.SignedWeight : -example.SignedWeight };
        }

        return new RowSet(All.Store, examples, All.Width, ClassWeighting.None);
    }
}
