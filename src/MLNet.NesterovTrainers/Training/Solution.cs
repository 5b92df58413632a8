using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>The answer at one loss and penalty, with a weight for each column of the stored rows.</summary>
internal sealed record Solution(NesterovLoss Loss, Penalty Penalty, float[] Weights, float Bias, int NonZeros, Certificate Certificate, int Passes, bool Converged)
{
    /// <summary>Whether this is a hinge model that gives many rows of both classes the same score.</summary>
    public bool HasCollapsed { get; init; }

    /// <summary>The class that the model predicts for every training row, if it does.</summary>
    public bool? OnlyPrediction { get; init; }

    /// <summary>What the user should be told if this becomes the model.</summary>
    public FormattableString? Warning { get; init; }

    public Iterate ToIterate(Arena arena)
    {
        var model = new Iterate(Weights.Length, arena);
        model.CopyFrom(Weights, Bias);
        return model;
    }

    public TrainingReport Report(long skippedRows) => new(Certificate)
    {
        StopReason = Converged ? StopReason.Converged : StopReason.MaximumIterations,
        Iterations = Passes,
        NonZeroWeights = NonZeros,
        SkippedRows = skippedRows,
        Loss = Loss,
        L1Regularization = (float)Penalty.L1Regularization,
        L2Regularization = (float)Penalty.L2Regularization,
    };
}
