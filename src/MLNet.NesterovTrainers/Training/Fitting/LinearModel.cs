using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>A weight for each column of the stored rows, and a bias.</summary>
internal sealed record LinearModel(float[] Weights, float Bias)
{
    public Iterate ToIterate(Arena arena)
    {
        var model = new Iterate(Weights.Length, arena);
        model.CopyFrom(Weights, Bias);
        return model;
    }

    public double[] Scores(RowSet rows, Workers workers)
    {
        using var arena = new Arena();
        return RowScores.Of(ToIterate(arena), rows, arena, workers).Span.ToArray();
    }
}
