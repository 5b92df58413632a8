using Microsoft.ML;

namespace MLNet.NesterovTrainers.Interop;

/// <summary>A view of this library's over another. It keeps no state between rows.</summary>
internal interface IViewWrapper
{
    IDataView Inner { get; }

    /// <summary>Whether it does enough on each row to pay for reading on several threads.</summary>
    bool IsCostly => false;
}
