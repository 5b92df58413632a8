using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using MLNet.NesterovTrainers.Interop;

namespace MLNet.NesterovTrainers.Training;

/// <summary>A multiclass trainer whose scores are probabilities, in the types of LbfgsMaximumEntropy.</summary>
internal sealed class MulticlassProbabilityTrainer(MulticlassTraining training) : ITrainerEstimator<MulticlassPredictionTransformer<MaximumEntropyModelParameters>, MaximumEntropyModelParameters>
{
    public TrainerInfo Info => MLNetInternals.CreateTrainerInfo(needsCalibration: false, continues: false);

    public SchemaShape GetOutputSchema(SchemaShape inputSchema) => training.GetOutputSchema(inputSchema);

    public MulticlassPredictionTransformer<MaximumEntropyModelParameters> Fit(IDataView input) => training.FitWithProbabilities(input);
}
