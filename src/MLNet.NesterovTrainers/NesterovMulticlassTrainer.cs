using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Training;

namespace MLNet.NesterovTrainers;

/// <summary>Trains a linear model of many classes: the model of <see cref="NesterovSrsgTrainer"/> or <see cref="NesterovPsgTrainer"/> for each class against the rest.</summary>
/// <remarks>
/// It reads a key label and a known-size vector of Single, once, and needs no cache. The model adds the columns Score, with a raw score for each
/// class, and PredictedLabel; WithProbabilities() makes the scores probabilities.
/// With neither Loss nor the regularization set, NesterovMethod.Certified uses the squared hinge.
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

    /// <summary>
    /// Learns from new rows without the earlier ones, and comes close to one fit of them all. A class that the model's key had,
    /// but its rows did not, is learnt when it turns up. MaximumNonZeroWeights keeps each class to the features that it has.
    /// </summary>
    /// <param name="newData">The new rows, with the key map and the featurisation of the earlier ones. There may be few, or none.</param>
    /// <param name="modelParameters">The earlier model, which may be a loaded one. It is not changed.</param>
    /// <param name="numberOfEarlierRows">The rows that the model has seen, or their total weight if that is more. A lower number forgets them faster.</param>
    /// <exception cref="ArgumentException">The key has other classes than the model, or the rows have another number of features.</exception>
    public MulticlassPredictionTransformer<LinearMulticlassModelParameters> Update(IDataView newData, LinearMulticlassModelParameters modelParameters, long numberOfEarlierRows) =>
        _training.Update(newData, modelParameters, numberOfEarlierRows);

    /// <summary>
    /// A trainer whose Score holds the probability of each class, in the types of LbfgsMaximumEntropy. They are fitted on out-of-fold scores,
    /// which takes one more fit for each of NumberOfFolds. With BalanceClasses, they are those of equally common classes.
    /// </summary>
    public ITrainerEstimator<MulticlassPredictionTransformer<MaximumEntropyModelParameters>, MaximumEntropyModelParameters> WithProbabilities() =>
        new MulticlassProbabilityTrainer(_training);
}
