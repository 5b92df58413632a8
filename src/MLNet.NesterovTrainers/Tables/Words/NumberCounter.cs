using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Tables;

/// <summary>How often a text has one term, which goes by the number that its index was given for it.</summary>
internal readonly record struct WordCount(int Number, int Count);

/// <summary>Counts the numbers of a text's terms, and lists them in rising order without a sort.</summary>
/// <param name="end">All numbers are below this.</param>
internal sealed class NumberCounter(int end)
{
    private const int Shift = 6;

    private readonly int[] _counts = new int[end];

    // A bit for each number that was added, and a bit for each 64 of those, so that listing skips the gaps.
    private readonly ulong[] _numbers = new ulong[(end >> Shift) + 1];
    private readonly ulong[] _groups = new ulong[(end >> (2 * Shift)) + 1];
    private readonly List<WordCount> _list = [];

    public int End => _counts.Length;

    [MethodImpl(Jit.Inline)]
    public void Add(int number)
    {
        // A shift of a ulong takes its count modulo 64.
        int group = number >> Shift;
        _counts[number]++;
        _numbers[group] |= 1UL << number;
        _groups[group >> Shift] |= 1UL << group;
    }

    /// <summary>The counts since the last call. The next call writes over them.</summary>
    [MethodImpl(Jit.Hot)]
    public ReadOnlySpan<WordCount> Take()
    {
        _list.Clear();
        for (int k = 0; k < _groups.Length; k++)
        {
            while (_groups[k] != 0)
            {
                int group = (k << Shift) + TakeLowestBit(ref _groups[k]);
                while (_numbers[group] != 0)
                {
                    int number = (group << Shift) + TakeLowestBit(ref _numbers[group]);
                    _list.Add(new WordCount(number, _counts[number]));
                    _counts[number] = 0;
                }
            }
        }

        return CollectionsMarshal.AsSpan(_list);
    }

    [MethodImpl(Jit.Inline)]
    private static int TakeLowestBit(ref ulong bits)
    {
        int lowest = BitOperations.TrailingZeroCount(bits);
        bits &= bits - 1;
        return lowest;
    }
}
