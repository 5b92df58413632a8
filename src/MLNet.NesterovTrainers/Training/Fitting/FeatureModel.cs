using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Optimization;

namespace MLNet.NesterovTrainers.Training;

/// <summary>A weight for each of the user's features, and a bias, as an ML.NET model holds them.</summary>
internal sealed record FeatureModel(VBuffer<float> Weights, float Bias)
{
    public int NonZeros => ScanKernels.CountNonZeros(Weights.GetValues());

    public static FeatureModel Of(LinearModel model, ColumnMap columns) => new(columns.ToFeatures(model.Weights), model.Bias);

    /// <summary>Takes a model that the user has passed in, and checks it against the data.</summary>
    public static FeatureModel Given(LinearModelParameters modelParameters, TrainingColumns columns)
    {
        var model = new FeatureModel(MLNetInternals.GetWeights(modelParameters), modelParameters.Bias);
        model.Check(columns, nameof(modelParameters));
        return model;
    }

    /// <summary>The model of each class of one of ML.NET's multiclass models.</summary>
    public static FeatureModel[] OfClasses(LinearMulticlassModelParametersBase modelParameters)
    {
        VBuffer<float>[] weights = [];
        modelParameters.GetWeights(ref weights, out _);
        return [.. weights.Zip(modelParameters.GetBiases(), (classWeights, bias) => new FeatureModel(classWeights, bias))];
    }

    public LinearModel ToColumns(ColumnMap columns) => new(columns.ToColumns(Weights), Bias);

    /// <summary>The model of slope·score + offset. Its zeros stay zeros.</summary>
    public FeatureModel Rescaled(double slope, double offset)
    {
        float[] values = Array.ConvertAll(Weights.GetValues().ToArray(), weight => (float)Iterate.Round(slope * weight));
        int[]? indices = Weights.IsDense ? null : Weights.GetIndices().ToArray();
        return new FeatureModel(new VBuffer<float>(Weights.Length, values.Length, values, indices), (float)Iterate.Round((slope * Bias) + offset));
    }

    public void Check(TrainingColumns columns, string parameterName)
    {
        if (Weights.Length != columns.FeatureCount)
        {
            throw new ArgumentException(
                $"The model to start from has {Weights.Length} weights, but column '{columns.Features.Name}' has {columns.FeatureCount} features. "
                + "Featurise the new data with the transformers that were fitted for that model.",
                parameterName);
        }

        if (NonZeros < 0 || !float.IsFinite(Bias))
        {
            throw new ArgumentException("The model to start from has a NaN or infinite weight.", parameterName);
        }
    }
}
