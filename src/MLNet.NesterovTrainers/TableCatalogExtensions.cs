using MLNet.NesterovTrainers;
using MLNet.NesterovTrainers.Featurizing;
using MLNet.NesterovTrainers.Interop;

namespace Microsoft.ML;

/// <summary>Turns the columns of a table into features.</summary>
public static class TableCatalogExtensions
{
    /// <summary>
    /// Turns raw columns into features with which a linear model can draw a curve for each. Numbers and dates become
    /// ramps, such as "age from 25 to 40". Text, Booleans and keys become categories, such as "job = student". Missing
    /// values are kept. The fitted transformer consists of stock ML.NET parts, and needs no normaliser after it.
    /// </summary>
    /// <param name="catalog">mlContext.Transforms.</param>
    /// <param name="outputColumnName">The features. A small column of this name plus ".Terms" describes them.</param>
    /// <param name="inputColumnNames">
    /// Scalars, or vectors of numbers. With none, the input is the column named as the output.
    /// </param>
    public static IEstimator<ITransformer> FeaturizeTable(
        this TransformsCatalog catalog, string outputColumnName, params string[] inputColumnNames) =>
        catalog.FeaturizeTable(outputColumnName, new FeaturizeTableOptions(), inputColumnNames);

    /// <inheritdoc cref="FeaturizeTable(TransformsCatalog, string, string[])"/>
    /// <param name="catalog">mlContext.Transforms.</param>
    /// <param name="outputColumnName">The features. A small column of this name plus ".Terms" describes them.</param>
    /// <param name="options">The label's name, the free texts, the search for pairs and more.</param>
    /// <param name="inputColumnNames">
    /// Scalars, or vectors of numbers. With none, the input is the column named as the output.
    /// </param>
    public static IEstimator<ITransformer> FeaturizeTable(
        this TransformsCatalog catalog,
        string outputColumnName,
        FeaturizeTableOptions options,
        params string[] inputColumnNames)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentException.ThrowIfNullOrWhiteSpace(outputColumnName);
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(inputColumnNames);
        string[] inputs = inputColumnNames.Length > 0 ? [.. inputColumnNames.Distinct()] : [outputColumnName];
        return new TableEstimator(MLNetInternals.GetEnvironment(catalog), outputColumnName, inputs, options);
    }

    /// <summary>
    /// Turns a free text in any language into sparse features: its words, their pairs and pieces, and its symbols. Unlike
    /// that of FeaturizeText, a model of these has a scorecard, and can be compacted and exported. It is FeaturizeTable
    /// with this one column among its TextColumnNames, so use that for options.
    /// </summary>
    /// <param name="catalog">mlContext.Transforms.Text.</param>
    /// <param name="outputColumnName">The features. A small column of this name plus ".Terms" describes them.</param>
    /// <param name="inputColumnName">A column of text.</param>
    public static IEstimator<ITransformer> FeaturizeWords(
        this TransformsCatalog.TextTransforms catalog, string outputColumnName, string inputColumnName)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentException.ThrowIfNullOrWhiteSpace(outputColumnName);
        ArgumentException.ThrowIfNullOrWhiteSpace(inputColumnName);
        var options = new FeaturizeTableOptions { TextColumnNames = [inputColumnName] };
        return new TableEstimator(MLNetInternals.GetEnvironment(catalog), outputColumnName, [inputColumnName], options);
    }
}
