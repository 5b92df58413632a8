using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;

namespace MLNet.NesterovTrainers;

/// <summary>One model of <see cref="NesterovSrsgTrainer.FitPath"/>.</summary>
public sealed class RegularizationPathPoint
{
    internal RegularizationPathPoint(BinaryPredictionTransformer<LinearBinaryModelParameters> transformer) => Transformer = transformer;

    /// <summary>What Fit would return: it scores data, and can be saved.</summary>
    public BinaryPredictionTransformer<LinearBinaryModelParameters> Transformer { get; }

    /// <summary>The weights and bias.</summary>
    public LinearBinaryModelParameters Model => Transformer.Model;

    /// <summary>The point's λ₁, size and gap.</summary>
    public TrainingReport Report => Model.GetTrainingReport()!;
}
