using Microsoft.ML;

namespace MLNet.NesterovTrainers;

/// <summary>The options of LoadFromLibSvmFile.</summary>
public sealed class LibSvmOptions
{
    /// <summary>
    /// The size of the Features vector. The default is the file's largest index. Give a test file the size of the training data:
    /// values past it are left out, with a warning, and counted in the column's Int64 annotation "IgnoredValues".
    /// </summary>
    public int? FeatureCount { get; set; }

    /// <summary>Whether the first feature has index 0 instead of 1. A file whose header says so, as scikit-learn's does, is read so anyway.</summary>
    public bool ZeroBased { get; set; }

    /// <summary>
    /// The label that means true. The default is the larger of the file's two labels; a file's only label is true if it is above zero.
    /// Set it to 2 for data labelled 1 and 2 if a file may hold only 1s, or to one of many labels to pick that class against the rest.
    /// </summary>
    public double? PositiveLabel { get; set; }

    /// <summary>Whether Label is a key, for the multiclass trainers. The file may then have up to 100,000 labels; they become the key's Single values, in rising order.</summary>
    public bool KeyLabel { get; set; }

    /// <summary>
    /// For a test file: the schema of the training data, or the one that Model.Load gives. The file gets its <see cref="FeatureCount"/>,
    /// its first index, and its positive label or its classes, unless they are set here. A label that does not fit those is an error.
    /// </summary>
    public DataViewSchema? TrainingSchema { get; set; }

    /// <summary>Cancels the check of the file that loading makes.</summary>
    public CancellationToken CancellationToken { get; set; }
}
