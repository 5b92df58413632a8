using MLNet.NesterovTrainers.Kernels;

namespace MLNet.NesterovTrainers.Training;

/// <summary>The answer at one loss and one pair of strengths.</summary>
internal sealed record Solution(LinearModel Model, NesterovLoss Loss, Penalty Strengths)
{
    public int NonZeros { get; init; } = ScanKernels.CountNonZeros(Model.Weights);

    public required Certificate Certificate { get; init; }

    public required int Passes { get; init; }

    public required bool Converged { get; init; }

    /// <summary>Whether this is a hinge model that gives many rows of both classes the same score.</summary>
    public bool HasCollapsed { get; init; }

    /// <summary>The class that the model predicts for every training row, if it does.</summary>
    public bool? OnlyPrediction { get; init; }

    /// <summary>The model's score of every row of the fit, held out or not, if the solve has computed them.</summary>
    public double[]? ScoresOfAllRows { get; init; }

    /// <summary>What the user should be told if this becomes the model.</summary>
    public FormattableString? Warning { get; init; }

    /// <summary>A model that is known to be optimal without solving.</summary>
    public static Solution Exact(LinearModel model, NesterovLoss loss, Penalty strengths, double objective) =>
        new(model, loss, strengths) { Certificate = new Certificate(objective, objective), Passes = 1, Converged = true };

    /// <summary>A model that had no rows to learn from.</summary>
    public static Solution Unchanged(LinearModel model, NesterovLoss loss) => Exact(model, loss, Penalty.None, objective: 0);

    public TrainingReport Report(long skippedRows) => new(Certificate)
    {
        StopReason = Converged ? StopReason.Converged : StopReason.MaximumIterations,
        Iterations = Passes,
        NonZeroWeights = NonZeros,
        SkippedRows = skippedRows,
        Loss = Loss,
        L1Regularization = (float)Strengths.L1Regularization,
        L2Regularization = (float)Strengths.L2Regularization,
    };
}
