using Microsoft.Extensions.Logging;

namespace MLNet.NesterovTrainers;

/// <summary>The options of FeaturizeTable.</summary>
public sealed class FeaturizeTableOptions
{
    /// <summary>
    /// The label, which the data need not have. The sizes of its classes decide how many bends a curve may have.
    /// It must not be among the inputs. The default is "Label".
    /// </summary>
    public string LabelColumnName { get; set; } = "Label";

    /// <summary>Gets the warnings, such as that a column was left out. They also go to MLContext.Log.</summary>
    public ILogger? Logger { get; set; }

    /// <summary>A copy whose values have been checked.</summary>
    internal FeaturizeTableOptions CheckedCopy() => (FeaturizeTableOptions)MemberwiseClone();
}
