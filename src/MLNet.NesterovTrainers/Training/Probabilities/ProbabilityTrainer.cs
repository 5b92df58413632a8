using Microsoft.ML;
using Microsoft.ML.Calibrators;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using MLNet.NesterovTrainers.Interop;

namespace MLNet.NesterovTrainers.Training;

/// <summary>A binary trainer whose model has a calibrator, in the types of SdcaLogisticRegression.</summary>
internal sealed class ProbabilityTrainer(BinaryTraining training) : ITrainerEstimator<
    BinaryPredictionTransformer<CalibratedModelParametersBase<LinearBinaryModelParameters, PlattCalibrator>>, CalibratedModelParametersBase<LinearBinaryModelParameters, PlattCalibrator>>
{
    public TrainerInfo Info => MLNetInternals.CreateTrainerInfo(needsCalibration: false, continues: false);

    public SchemaShape GetOutputSchema(SchemaShape inputSchema) => training.GetOutputSchema(inputSchema, withProbabilities: true);

    public BinaryPredictionTransformer<CalibratedModelParametersBase<LinearBinaryModelParameters, PlattCalibrator>> Fit(IDataView input) => training.FitWithProbabilities(input);
}
