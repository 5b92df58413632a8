using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>
/// Proposes a model with fewer weights and about the same F. Where a column is at its limit λ₁ with a weight of zero, as on one-hot
/// and count features, the steps leave a trace of a weight however long they run. And they share a weight among identical columns.
/// </summary>
internal sealed class Pruning(RowSet rows, ColumnProfile profile, Regularizer penalty, Survey survey, Workers workers)
{
    // Each level drops the smallest weights that together make up a share of the scores' spread: 1/8 for the last, and half as much for each before it.
    private const int Levels = 10;

    // The survey tells the linear part of each level's cost. The rest is estimated from at most this many rows.
    private const int ProbedRows = 4000;

    /// <summary>Gives the weight of identical columns to the first of them, which costs nothing without λ₂. Returns whether there were any.</summary>
    public bool MergeCopies(Iterate model)
    {
        int[] support = model.Support();
        HashSet<(double, double)> moments = [];
        if (penalty.Lambda.L2Regularization > 0 || Array.TrueForAll(support, j => moments.Add((profile.Mean[j], profile.MeanSquare[j]))))
        {
            return false;
        }

        // Identical columns, and no others, have the same sum with random coefficients.
        using var arena = new Arena();
        Buffer<double> prints = ColumnPrints.Of(rows, seed: 1, arena, workers).Sums;
        Dictionary<double, int> firstWith = [];
        foreach (int j in support)
        {
            if (!firstWith.TryAdd(prints[j], j))
            {
                int first = firstWith[prints[j]];
                (model.Weights[first], model.Weights[j]) = (Iterate.Round(model.Weights[first] + model.Weights[j]), 0);
            }
        }

        return firstWith.Count < support.Length;
    }

    /// <summary>Drops the most traces that seem to raise F by at most <paramref name="allowed"/>. Returns whether there were any.</summary>
    public bool DropTraces<TLoss>(Iterate model, double allowed)
        where TLoss : struct, ILoss
    {
        int[] support = model.Support();
        double[] effects = Array.ConvertAll(support, j => model.Weights[j] * model.Weights[j] * profile.Spread[j]);
        Array.Sort(effects, support);
        using var arena = new Arena();
        Buffer<byte> levelOf = arena.Zeros<byte>(rows.Width);
        (double[] shifts, double[] rises) = (new double[Levels + 1], new double[Levels + 1]);
        (double total, double sum, int count, int level) = (effects.Sum(), 0, 0, 1);
        for (; count < support.Length; count++)
        {
            for (sum += effects[count]; level <= Levels && sum > Math.ScaleB(total, 2 * (level - Levels - 3));)
            {
                level++;
            }

            if (level > Levels)
            {
                break;
            }

            // The bias takes over what a centred column added to every score.
            (int j, double weight) = (support[count], model.Weights[support[count]]);
            levelOf[j] = (byte)level;
            shifts[level] += profile.Centre[j] * weight;
            rises[level] += weight * (survey.Pull(j) - (profile.Centre[j] * survey.Imbalance));
            rises[level] -= (penalty.L1(j) * Math.Abs(weight)) + (penalty.L2(j) * weight * (weight - (2 * penalty.Anchor(j))) / 2);
        }

        if (count == 0)
        {
            return false;
        }

        AddRises(default(TLoss), model, support[..count], levelOf, shifts, rises);
        (int chosen, double rise) = (0, 0);
        for (level = 1; level <= Levels; level++)
        {
            rise += rises[level];
            chosen = rise <= allowed ? level : chosen;
        }

        int[] traces = Array.FindAll(support[..count], j => levelOf[j] <= chosen);
        Array.ForEach(traces, j => model.Weights[j] = 0);
        model.Bias = Iterate.Round(model.Bias + shifts[..(chosen + 1)].Sum());
        return traces.Length > 0;
    }

    /// <summary>Adds how much each level raises the loss over the level before, beyond what α says.</summary>
    [MethodImpl(Jit.Hot)]
    private void AddRises<TLoss>(TLoss loss, Iterate model, int[] candidates, Buffer<byte> levelOf, double[] shifts, double[] rises)
        where TLoss : struct, ILoss
    {
        using RowReader reader = rows.OpenReader();
        Span<double> parts = stackalloc double[Levels + 1];
        int stride = 1 + (rows.Count / ProbedRows);
        for (int i = 0; i < rows.Count; i += stride)
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            (Row row, double share) = (reader.Load(rows.Examples[i].Row), stride * rows.SignedShare(rows.Examples[i]));
            ReadOnlySpan<int> columns = row.IsDense ? candidates : row.Indices;
            parts.Clear();
            for (int k = 0; k < columns.Length; k++)
            {
                if (levelOf[columns[k]] > 0)
                {
                    parts[levelOf[columns[k]]] += model.Weights[columns[k]] * row.Values[row.IsDense ? columns[k] : k];
                }
            }

            (double sign, double score) = (Math.CopySign(1, share), row.Dot(model.Weights) + model.Bias);
            double before = loss.Value(1 - (sign * score));
            for (int level = 1; level <= Levels; level++)
            {
                score += shifts[level] - parts[level];
                double after = loss.Value(1 - (sign * score));
                rises[level] += (Math.Abs(share) * (after - before)) + (share * survey.Alpha[i] * (shifts[level] - parts[level]));
                before = after;
            }
        }
    }
}
