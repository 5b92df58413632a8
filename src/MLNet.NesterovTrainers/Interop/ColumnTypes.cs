using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.Interop;

/// <summary>Treats a scalar column as a vector of one slot. ML.NET has such helpers, but keeps them internal.</summary>
internal static class ColumnTypes
{
    public static int SlotCount(this DataViewType type) => (type as VectorDataViewType)?.Size ?? 1;

    public static DataViewType ItemType(this DataViewType type) => (type as VectorDataViewType)?.ItemType ?? type;
}
