using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Restarted;

/// <summary>
/// The rows of one step. A pass cuts the rows into blocks of neighbours, and deals each block out at random, one row
/// to a step. So it visits each row once, and a batch is a fair sample even of rows that are sorted or periodic.
/// </summary>
/// <param name="StepsPerPass">The size of a block, a power of two. At 1, the batch is all the rows.</param>
/// <param name="Pass">Which pass of its stage this is, from 0.</param>
/// <param name="Step">Which step of the pass this is, from 0.</param>
/// <param name="Deal">A random number that the steps of one pass share.</param>
internal readonly record struct MiniBatch(int StepsPerPass, int Pass, int Step, ulong Deal)
{
    public int BlockCount(int rows) => 1 + ((rows - 1) / StepsPerPass);

    /// <summary>The batch's row of a block. In the last block, it may lie past the last row.</summary>
    [MethodImpl(Jit.Inline)]
    public int RowOf(int block)
    {
        int place = (Step + (int)SplitMix.Mix(Deal + (ulong)block)) & (StepsPerPass - 1);
        return (block * StepsPerPass) + place;
    }
}
