using System.Runtime.CompilerServices;

namespace MLNet.NesterovTrainers.Platform;

/// <summary>
/// A random permutation that needs no memory: a random start, and a random stride that shares no factor with the count.
/// It mixes sorted rows as a shuffle does, and its next items are known early enough to prefetch.
/// </summary>
internal readonly struct StrideOrder
{
    private readonly int _count;
    private readonly int _start;
    private readonly int _stride;

    public StrideOrder(int count, ref SplitMix random)
    {
        _count = count;
        _start = random.Next(count);
        do
        {
            _stride = random.Next(count);
        }
        while (!IsGood(_stride, count));
    }

    public int At(int step) => (int)((_start + ((long)step * _stride)) % _count);

    [MethodImpl(Jit.Inline)]
    public int After(int item)
    {
        int next = item - _count + _stride;
        return next + ((next >> 31) & _count);
    }

    // Euclid's algorithm. A large early quotient means that the walk creeps along a few tracks instead of spreading out.
    private static bool IsGood(int stride, int count)
    {
        const int LargestQuotient = 32;
        const int EarlyQuotients = 4;
        for (int step = 0; stride != 0; step++)
        {
            if (step < EarlyQuotients && count / stride > LargestQuotient)
            {
                return false;
            }

            (count, stride) = (stride, count % stride);
        }

        return count == 1;
    }
}
