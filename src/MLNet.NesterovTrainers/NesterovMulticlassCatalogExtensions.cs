using MLNet.NesterovTrainers;
using MLNet.NesterovTrainers.Interop;

namespace Microsoft.ML;

/// <summary>Adds the Nesterov trainers to mlContext.MulticlassClassification.Trainers.</summary>
public static class NesterovMulticlassCatalogExtensions
{
    /// <summary>Makes a trainer of a sparse linear model for each class against the rest, with an L1 penalty.</summary>
    /// <param name="catalog">The catalog of multiclass trainers.</param>
    /// <param name="labelColumnName">The key label column.</param>
    /// <param name="featureColumnName">The feature column: a known-size vector of Single.</param>
    /// <param name="exampleWeightColumnName">The Single column of example weights, if any.</param>
    /// <param name="l1Regularization">λ₁ itself, not a ratio as in SDCA. By default it is chosen from the size and scale of the data.</param>
    /// <param name="l2Regularization">λ₂.</param>
    /// <param name="maximumNumberOfIterations">The most passes over the data for each class.</param>
    public static NesterovMulticlassTrainer NesterovSrsg(
        this MulticlassClassificationCatalog.MulticlassClassificationTrainers catalog,
        string labelColumnName = "Label",
        string featureColumnName = "Features",
        string? exampleWeightColumnName = null,
        float? l1Regularization = null,
        float l2Regularization = 0,
        int? maximumNumberOfIterations = null) =>
        catalog.NesterovSrsg(NesterovSrsgTrainer.Options.Of(labelColumnName, featureColumnName, exampleWeightColumnName, l1Regularization, l2Regularization, maximumNumberOfIterations));

    /// <summary>Makes a trainer of a sparse linear model for each class against the rest, with an L1 penalty.</summary>
    /// <param name="catalog">The catalog of multiclass trainers.</param>
    /// <param name="options">The options, which are checked and copied.</param>
    public static NesterovMulticlassTrainer NesterovSrsg(this MulticlassClassificationCatalog.MulticlassClassificationTrainers catalog, NesterovSrsgTrainer.Options options)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentNullException.ThrowIfNull(options);
        return new NesterovMulticlassTrainer(catalog, options.ToRecipe(MLNetInternals.GetEnvironment(catalog)));
    }

    /// <summary>Makes a trainer of a linear support vector machine for each class against the rest.</summary>
    /// <param name="catalog">The catalog of multiclass trainers.</param>
    /// <param name="labelColumnName">The key label column.</param>
    /// <param name="featureColumnName">The feature column: a known-size vector of Single.</param>
    /// <param name="exampleWeightColumnName">The Single column of example weights, if any.</param>
    /// <param name="l2Regularization">λ₂. The default is one over the number of rows.</param>
    /// <param name="maximumNumberOfIterations">The most passes over the data for each class.</param>
    public static NesterovMulticlassTrainer NesterovPsg(
        this MulticlassClassificationCatalog.MulticlassClassificationTrainers catalog,
        string labelColumnName = "Label",
        string featureColumnName = "Features",
        string? exampleWeightColumnName = null,
        float? l2Regularization = null,
        int? maximumNumberOfIterations = null) =>
        catalog.NesterovPsg(NesterovPsgTrainer.Options.Of(labelColumnName, featureColumnName, exampleWeightColumnName, l2Regularization, maximumNumberOfIterations));

    /// <summary>Makes a trainer of a linear support vector machine for each class against the rest.</summary>
    /// <param name="catalog">The catalog of multiclass trainers.</param>
    /// <param name="options">The options, which are checked and copied.</param>
    public static NesterovMulticlassTrainer NesterovPsg(this MulticlassClassificationCatalog.MulticlassClassificationTrainers catalog, NesterovPsgTrainer.Options options)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentNullException.ThrowIfNull(options);
        return new NesterovMulticlassTrainer(catalog, options.ToRecipe(MLNetInternals.GetEnvironment(catalog)));
    }
}
