namespace MLNet.NesterovTrainers.Training;

/// <summary>The answer at one penalty, with a weight for each column of the stored rows.</summary>
internal sealed record Solution(Penalty Penalty, float[] Weights, float Bias, int NonZeros, Certificate Certificate, int Passes, bool Converged)
{
    public TrainingReport Report(long skippedRows) => new(Certificate)
    {
        StopReason = Converged ? StopReason.Converged : StopReason.MaximumIterations,
        Iterations = Passes,
        NonZeroWeights = NonZeros,
        SkippedRows = skippedRows,
        L1Regularization = (float)Penalty.L1Regularization,
        L2Regularization = (float)Penalty.L2Regularization,
    };
}
