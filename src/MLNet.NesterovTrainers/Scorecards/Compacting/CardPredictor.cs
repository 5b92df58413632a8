using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using Microsoft.ML.Trainers;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Training;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>Makes the stock predictor that turns features into a card's scores, probabilities and label.</summary>
/// <remarks>A predictor saves the schema that it is made with, slot names included. So it gets a bare one.</remarks>
internal static class CardPredictor
{
    /// <param name="environment">The environment.</param>
    /// <param name="card">A binary card.</param>
    /// <param name="features">The column to read.</param>
    /// <param name="model">Its weights.</param>
    public static ITransformer OfTwoClasses(IHostEnvironment environment, Scorecard card, string features, FeatureModel model)
    {
        DataViewSchema schema = SchemaOf(features, model).ToSchema();
        LinearBinaryModelParameters linear = MLNetInternals.CreateModel(environment, model.Weights, model.Bias);
        float threshold = (float)card.Threshold;
        if (card.Probability == ScorecardProbability.None)
        {
            return MLNetInternals.CreateTransformer(environment, linear, schema, features, threshold);
        }

        // ML.NET's probability is 1 / (1 + exp(slope · score + offset)), so both signs turn.
        var calibrated =
            MLNetInternals.CreateCalibratedModel(environment, linear, -card.ProbabilitySlope, -card.ProbabilityOffset);
        return MLNetInternals.CreateTransformer(environment, calibrated, schema, features, threshold);
    }

    /// <param name="environment">The environment.</param>
    /// <param name="card">A multiclass card.</param>
    /// <param name="features">The column to read.</param>
    /// <param name="models">The weights of each class.</param>
    /// <param name="label">A column with the keys of the classes.</param>
    public static ITransformer OfManyClasses(
        IHostEnvironment environment, Scorecard card, string features, FeatureModel[] models, DataViewSchema.Column label)
    {
        string labelName = features == "Label" ? "Label'" : "Label";
        var keyValues = new DataViewSchema.Annotations.Builder();
        keyValues.Add(label.Annotations, kind => kind == "KeyValues");
        DataViewSchema.Builder columns = SchemaOf(features, models[0]);
        columns.AddColumn(labelName, label.Type, keyValues.ToAnnotations());

        ITransformer Wrap<TModel>(TModel model)
            where TModel : class =>
            MLNetInternals.CreateMulticlassTransformer(environment, model, columns.ToSchema(), features, labelName);

        TModel Linear<TModel>()
            where TModel : LinearMulticlassModelParametersBase => MLNetInternals.CreateMulticlassModel<TModel>(
                environment,
                Array.ConvertAll(models, model => model.Weights),
                Array.ConvertAll(models, model => model.Bias),
                ClassNames.Given(label));

        // The card's scores of OneVersusAll are log-odds already.
        object AsLogOdds(FeatureModel model) => MLNetInternals.CreateCalibratedModel(
            environment, MLNetInternals.CreateModel(environment, model.Weights, model.Bias), slope: -1, offset: 0);

        return card.Probability switch
        {
            ScorecardProbability.None => Wrap(Linear<LinearMulticlassModelParameters>()),
            ScorecardProbability.Softmax => Wrap(Linear<MaximumEntropyModelParameters>()),
            ScorecardProbability.NormalizedLogistic =>
                Wrap(MLNetInternals.CreateOneVersusAll(environment, Array.ConvertAll(models, AsLogOdds))),
            _ => throw new NotSupportedException($"Probabilities of the kind {card.Probability} have no predictor."),
        };
    }

    private static DataViewSchema.Builder SchemaOf(string features, FeatureModel model)
    {
        var schema = new DataViewSchema.Builder();
        schema.AddColumn(features, new VectorDataViewType(NumberDataViewType.Single, model.Weights.Length));
        return schema;
    }
}
