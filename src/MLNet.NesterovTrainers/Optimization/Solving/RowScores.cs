using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization;

/// <summary>Passes that only score the rows.</summary>
internal static class RowScores
{
    /// <summary>w·xᵢ + b of every row.</summary>
    public static Buffer<double> Of(Iterate model, RowSet rows, Arena arena, Workers workers)
    {
        Buffer<double> scores = arena.Allocate<double>(rows.Count);
        Lanes.Run(rows, workers, range => Fill(model, rows, range, scores, workers.Cancellation));
        return scores;
    }

    [MethodImpl(Jit.Hot)]
    public static double MeanLoss(Buffer<double> scores, RowSet rows, ILoss loss)
    {
        double sum = 0;
        for (int i = 0; i < rows.Count; i++)
        {
            double share = rows.SignedShare(rows.Examples[i]);
            sum += Math.Abs(share) * loss.Value(1 - (Math.CopySign(1, share) * scores[i]));
        }

        return sum;
    }

    /// <summary>The scores in 32-bit arithmetic, in which ML.NET computes them.</summary>
    [MethodImpl(Jit.Hot)]
    public static Buffer<double> InFloats(Iterate model, RowSet rows, Arena arena, CancellationToken cancellation)
    {
        Buffer<double> scores = arena.Allocate<double>(rows.Count);
        using RowReader reader = rows.OpenReader();
        for (int i = 0; i < rows.Count; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            Row row = reader.Load(rows.Examples[i].Row);
            float sum = 0;
            for (int k = 0; k < row.Count; k++)
            {
                sum += row.Values[k] * (float)model.Weights[row.IsDense ? k : row.Indices[k]];
            }

            scores[i] = Math.Clamp(sum + (float)model.Bias, float.MinValue, float.MaxValue);
        }

        return scores;
    }

    [MethodImpl(Jit.Hot)]
    private static void Fill(Iterate model, RowSet rows, (int Start, int End) range, Buffer<double> scores, CancellationToken cancellation)
    {
        using RowReader reader = rows.OpenReader();
        for (int i = range.Start; i < range.End; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            scores[i] = reader.Load(rows.Examples[i].Row).Dot(model.Weights) + model.Bias;
        }
    }
}
