using MLNet.NesterovTrainers;

namespace Microsoft.ML;

/// <summary>Adds the Nesterov trainers to mlContext.BinaryClassification.Trainers.</summary>
public static class NesterovCatalogExtensions
{
    /// <summary>Makes a trainer of sparse linear classifiers: hinge loss with an L1 penalty.</summary>
    /// <param name="catalog">The catalog of binary trainers.</param>
    /// <param name="labelColumnName">The Boolean label column.</param>
    /// <param name="featureColumnName">The feature column: a known-size vector of Single.</param>
    /// <param name="exampleWeightColumnName">The Single column of example weights, if any.</param>
    /// <param name="l1Regularization">λ₁ itself, not a ratio as in SDCA. By default it is chosen from the size and scale of the data.</param>
    /// <param name="l2Regularization">λ₂.</param>
    /// <param name="maximumNumberOfIterations">The most passes over the data.</param>
    public static NesterovSrsgTrainer NesterovSrsg(
        this BinaryClassificationCatalog.BinaryClassificationTrainers catalog,
        string labelColumnName = "Label",
        string featureColumnName = "Features",
        string? exampleWeightColumnName = null,
        float? l1Regularization = null,
        float l2Regularization = 0,
        int? maximumNumberOfIterations = null) =>
        catalog.NesterovSrsg(NesterovSrsgTrainer.Options.Of(labelColumnName, featureColumnName, exampleWeightColumnName, l1Regularization, l2Regularization, maximumNumberOfIterations));

    /// <summary>Makes a trainer of sparse linear classifiers: hinge loss with an L1 penalty.</summary>
    /// <param name="catalog">The catalog of binary trainers.</param>
    /// <param name="options">The options, which are checked and copied.</param>
    public static NesterovSrsgTrainer NesterovSrsg(this BinaryClassificationCatalog.BinaryClassificationTrainers catalog, NesterovSrsgTrainer.Options options)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentNullException.ThrowIfNull(options);
        return new NesterovSrsgTrainer(catalog, options);
    }

    /// <summary>Makes a trainer of linear support vector machines: hinge loss with an L2 penalty.</summary>
    /// <param name="catalog">The catalog of binary trainers.</param>
    /// <param name="labelColumnName">The Boolean label column.</param>
    /// <param name="featureColumnName">The feature column: a known-size vector of Single.</param>
    /// <param name="exampleWeightColumnName">The Single column of example weights, if any.</param>
    /// <param name="l2Regularization">λ₂. The default is one over the number of rows.</param>
    /// <param name="maximumNumberOfIterations">The most passes over the data.</param>
    public static NesterovPsgTrainer NesterovPsg(
        this BinaryClassificationCatalog.BinaryClassificationTrainers catalog,
        string labelColumnName = "Label",
        string featureColumnName = "Features",
        string? exampleWeightColumnName = null,
        float? l2Regularization = null,
        int? maximumNumberOfIterations = null) =>
        catalog.NesterovPsg(NesterovPsgTrainer.Options.Of(labelColumnName, featureColumnName, exampleWeightColumnName, l2Regularization, maximumNumberOfIterations));

    /// <summary>Makes a trainer of linear support vector machines: hinge loss with an L2 penalty.</summary>
    /// <param name="catalog">The catalog of binary trainers.</param>
    /// <param name="options">The options, which are checked and copied.</param>
    public static NesterovPsgTrainer NesterovPsg(this BinaryClassificationCatalog.BinaryClassificationTrainers catalog, NesterovPsgTrainer.Options options)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentNullException.ThrowIfNull(options);
        return new NesterovPsgTrainer(catalog, options);
    }
}
