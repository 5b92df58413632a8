using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>
/// Proposes a model with fewer weights and about the same F. Where a column is at its limit λ₁ with a weight of zero, as on one-hot
/// and count features, the steps leave a trace of a weight however long they run. And they share a weight among identical columns.
/// </summary>
internal sealed class Pruning(RowSet rows, ColumnStatistics statistics, Regularizer penalty, GapEvaluation evaluation, Workers workers)
{
    // Each level drops the smallest weights that together make up a share of the scores' deviation: 1/8 for the last, and half as much for each before it.
    private const int Levels = 10;

    // The gap evaluation tells the linear part of each level's cost. The rest is estimated from at most this many rows.
    private const int ProbedRows = 4000;

    /// <summary>Gives the weight of identical columns to the first of them, which costs nothing without λ₂. Returns whether there were any.</summary>
    public bool MergeCopies(Iterate model)
    {
        int[] support = model.Support();
        HashSet<(double, double)> moments = [];
        if (penalty.Strengths.L2Regularization > 0 || penalty.IsAnchored || Array.TrueForAll(support, j => moments.Add((statistics.Mean[j], statistics.MeanSquare[j]))))
        {
            return false;
        }

        using var arena = new Arena();
        Buffer<double> fingerprints = ColumnSums.Fingerprints(rows, arena, workers.Cancellation);
        Dictionary<(double Fingerprint, double L1), int> firstWith = [];
        bool merged = false;
        foreach (int j in support.Where(IsPrunable))
        {
            (double, double) kind = (fingerprints[j], penalty[j].L1);
            if (firstWith.TryAdd(kind, j))
            {
                continue;
            }

            int first = firstWith[kind];
            double sum = Iterate.Round(model.Weights[first] + model.Weights[j]);
            if (penalty[first].Project(sum) == sum)
            {
                model.Weights[first] = sum;
                model.Weights[j] = 0;
                merged = true;
            }
        }

        return merged;
    }

    /// <summary>Drops the most traces that seem to raise F by at most <paramref name="allowed"/>. Returns whether there were any.</summary>
    public bool DropTraces<TLoss>(Iterate model, double allowed)
        where TLoss : struct, ILoss
    {
        int[] support = Array.FindAll(model.Support(), IsPrunable);
        double[] effects = Array.ConvertAll(support, j => model.Weights[j] * model.Weights[j] * statistics.CentredSquare[j]);
        Array.Sort(effects, support);
        using var arena = new Arena();
        Buffer<byte> levelOf = arena.Zeros<byte>(rows.Width);
        double[] shifts = new double[Levels + 1];
        double[] rises = new double[Levels + 1];
        double total = effects.Sum();
        double sum = 0;
        int count = 0;
        int level = 1;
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
            int j = support[count];
            double weight = model.Weights[j];
            levelOf[j] = (byte)level;
            shifts[level] += statistics.Centre[j] * weight;
            rises[level] += weight * evaluation.CorrelationAbout(j, statistics.Centre[j]);
            rises[level] += penalty[j].Value(0) - penalty[j].Value(weight);
        }

        if (count == 0)
        {
            return false;
        }

        AddRises(default(TLoss), model, support[..count], levelOf, shifts, rises);
        int chosen = 0;
        double rise = 0;
        for (level = 1; level <= Levels; level++)
        {
            rise += rises[level];
            if (rise <= allowed)
            {
                chosen = level;
            }
        }

        int[] traces = Array.FindAll(support[..count], j => levelOf[j] <= chosen);
        Array.ForEach(traces, j => model.Weights[j] = 0);
        model.Bias = Iterate.Round(model.Bias + shifts[..(chosen + 1)].Sum());
        return traces.Length > 0;
    }

    private bool IsPrunable(int column) => !penalty.Shape[column].IsAlwaysIn && penalty[column].Project(0) == 0;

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
            Row row = reader.Load(rows.Examples[i].Row);
            double share = stride * rows.SignedShare(rows.Examples[i]);
            ReadOnlySpan<int> columns = row.IsDense ? candidates : row.Indices;
            parts.Clear();
            for (int k = 0; k < columns.Length; k++)
            {
                if (levelOf[columns[k]] > 0)
                {
                    parts[levelOf[columns[k]]] += model.Weights[columns[k]] * row.Values[row.IsDense ? columns[k] : k];
                }
            }

            double sign = Math.CopySign(1, share);
            double score = row.Dot(model.Weights) + model.Bias;
            double before = loss.Value(1 - (sign * score));
            for (int level = 1; level <= Levels; level++)
            {
                score += shifts[level] - parts[level];
                double after = loss.Value(1 - (sign * score));
                rises[level] += (Math.Abs(share) * (after - before)) + (share * evaluation.Alpha[i] * (shifts[level] - parts[level]));
                before = after;
            }
        }
    }
}
