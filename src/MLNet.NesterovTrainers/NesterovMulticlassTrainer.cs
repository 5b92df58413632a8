using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Training;

namespace MLNet.NesterovTrainers;

/// <summary>Trains a linear model of many classes: the model of <see cref="NesterovSrsgTrainer"/> or <see cref="NesterovPsgTrainer"/> for each class against the rest.</summary>
/// <remarks>
/// It reads a key label and a known-size vector of Single, once, and needs no cache. The model adds the columns Score, with a raw score for each
/// class, and PredictedLabel. With neither Loss nor the regularization set, NesterovMethod.Certified uses the squared hinge.
/// MaximumNonZeroWeights counts the weights of each class, BalanceClasses gives all classes the same total weight, and PositiveInstanceWeight is refused.
/// </remarks>
public sealed class NesterovMulticlassTrainer : ITrainerEstimator<MulticlassPredictionTransformer<LinearMulticlassModelParameters>, LinearMulticlassModelParameters>
{
    private readonly MulticlassTraining _training;

    internal NesterovMulticlassTrainer(MulticlassClassificationCatalog.MulticlassClassificationTrainers catalog, Recipe recipe) => _training = new MulticlassTraining(catalog, recipe);

    /// <inheritdoc/>
    public TrainerInfo Info => MLNetInternals.CreateTrainerInfo(needsCalibration: false, continues: false);

    /// <inheritdoc/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema) => _training.GetOutputSchema(inputSchema);

    /// <summary>Trains a model. Its GetTrainingReports() tells how close to the optimum each class is.</summary>
    /// <param name="input">The training data.</param>
    public MulticlassPredictionTransformer<LinearMulticlassModelParameters> Fit(IDataView input) => _training.Fit(input);
}
