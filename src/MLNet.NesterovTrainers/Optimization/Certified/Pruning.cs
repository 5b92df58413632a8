using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>
/// Finds the weights that are too small to matter. Where a column is at its limit λ₁ with a weight of zero,
/// as on one-hot and count features, the steps leave a trace of a weight however long they run.
/// </summary>
internal static class Pruning
{
    // Fewer than this share of the weights are not worth the pass that checks their removal.
    private const double LeastShare = 0.1;

    /// <summary>The columns of the weights that together make up at most <paramref name="share"/> of the scores' spread, or none if they are few.</summary>
    [MethodImpl(Jit.Hot)]
    public static int[] FindTraces(Iterate model, ColumnProfile profile, double share)
    {
        int support = model.CountNonZeros();
        (double[] effects, int[] columns) = (new double[support], new int[support]);
        double total = 0;
        for (int j = 0, k = 0; k < support; j++)
        {
            if (model.Weights[j] != 0)
            {
                total += effects[k] = model.Weights[j] * model.Weights[j] * profile.Spread[j];
                columns[k++] = j;
            }
        }

        Array.Sort(effects, columns);
        int count = 0;
        for (double room = share * share * total; count < support && effects[count] <= room; count++)
        {
            room -= effects[count];
        }

        return count >= LeastShare * support ? columns[..count] : [];
    }

    /// <summary>Sets weights to zero. The bias takes over what they added to every score.</summary>
    public static void Remove(int[] columns, Iterate model, ColumnProfile profile)
    {
        double bias = model.Bias;
        foreach (int j in columns)
        {
            bias += profile.Centre[j] * model.Weights[j];
            model.Weights[j] = 0;
        }

        model.Bias = Iterate.Round(bias);
    }
}
