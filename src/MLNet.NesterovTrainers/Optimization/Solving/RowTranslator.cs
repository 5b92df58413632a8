using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization;

/// <summary>Gives one thread stored rows in the slots of some working columns, centred. Each is valid until the next call.</summary>
internal sealed class RowTranslator(WorkingColumns columns, Arena arena)
{
    private readonly Buffer<float> _storage = arena.Allocate<float>(Math.Max(columns.PaddedCount, columns.LateWidth));
    private float[] _values = [];
    private int[] _slots = [];

    [MethodImpl(Jit.Inline)]
    public Row Translate(Row row)
    {
        if (columns.CentresLate)
        {
            return columns.Centre(row, _storage);
        }

        return columns.KeepsRows ? row : columns.Translate(row, _storage, 0, ref _values, ref _slots);
    }
}
