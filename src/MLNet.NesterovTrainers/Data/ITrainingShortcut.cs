using Microsoft.ML;

namespace MLNet.NesterovTrainers.Data;

/// <summary>A view that has a faster way to give our trainers its rows.</summary>
internal interface ITrainingShortcut
{
    /// <summary>
    /// The same values under the same schema, or null. A row's vectors hold only until the next is fetched.
    /// </summary>
    IDataView? Shortcut();
}
