using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using MLNet.NesterovTrainers;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Loading;
using MLNet.NesterovTrainers.Platform;

namespace Microsoft.ML;

/// <summary>Adds a loader of LIBSVM text to mlContext.Data.</summary>
public static class LibSvmCatalogExtensions
{
    /// <summary>
    /// Opens a LIBSVM file, plain or gzip, as the columns Label and Features (a known-size vector of Single, whose slots are named by their
    /// numbers in the file). Label is Boolean, and the larger of two labels is true; see <see cref="LibSvmOptions"/> for more classes.
    /// The whole file is checked now. A large one is streamed again by each cursor, so it need not fit in memory.
    /// </summary>
    /// <param name="catalog">The data catalog.</param>
    /// <param name="path">The file, or a folder of part files as Spark writes.</param>
    /// <param name="featureCount">The size of Features; by default, the largest index. Values past it are left out, with a warning.</param>
    /// <param name="zeroBased">Whether the first feature has index 0 instead of 1.</param>
    /// <exception cref="FormatException">The file is not valid. The message has the file, the line and the remedy.</exception>
    public static IDataView LoadFromLibSvmFile(this DataOperationsCatalog catalog, string path, int? featureCount = null, bool zeroBased = false) =>
        catalog.LoadFromLibSvmFile(path, new LibSvmOptions { FeatureCount = featureCount, ZeroBased = zeroBased });

    /// <inheritdoc cref="LoadFromLibSvmFile(DataOperationsCatalog, string, int?, bool)"/>
    /// <param name="catalog">The data catalog.</param>
    /// <param name="path">The file, or a folder of part files as Spark writes.</param>
    /// <param name="options">The options, or null for the defaults.</param>
    public static IDataView LoadFromLibSvmFile(this DataOperationsCatalog catalog, string path, LibSvmOptions? options)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentException.ThrowIfNullOrEmpty(path);
        options ??= new LibSvmOptions();
        Require.That(options.FeatureCount, options.FeatureCount is null or (>= 1 and <= LibSvmParser.MostFeatures), $"must be from 1 to {LibSvmParser.MostFeatures}", "featureCount");
        Require.That(options.PositiveLabel, double.IsFinite(options.PositiveLabel ?? 0), "must be finite", nameof(options.PositiveLabel));
        var labels = new LibSvmLabels(options);
        Require.That(options.PositiveLabel, options.PositiveLabel is null || !labels.IsKey, "must be left unset for a key label", nameof(options.PositiveLabel));
        DataViewSchema.Column? trainedOn = options.TrainingSchema is { } schema ? TrainingColumns.FindFeatures(schema, "Features") : null;
        int? featureCount = options.FeatureCount ?? (trainedOn?.Type as VectorDataViewType)?.Size;
        bool trainedFromZero = trainedOn is { } features && new FeatureNames(features).FirstNumber == 0;
        var source = new LibSvmSource(Path.GetFullPath(path), options.ZeroBased, trainedFromZero);
        var file = new LibSvmFile(source, featureCount, labels, options.CancellationToken);
        using IChannel channel = MLNetInternals.GetEnvironment(catalog).Register("LibSvmLoader").Start("Loading");
        foreach (string warning in file.Warnings)
        {
            channel.Warning(MessageSensitivity.UserData, warning);
        }

        return new LibSvmDataView(file);
    }
}
