using System.Numerics;
using System.Runtime.CompilerServices;

namespace MLNet.NesterovTrainers.Platform;

/// <summary>A set of numbers below a limit: a bit for each, in pages that exist only where one is set.</summary>
internal sealed class SlotSet(int limit)
{
    private const int PageBits = 16;
    private const int WordsPerPage = 1 << (PageBits - 6);

    // Each word of bits is followed by the number of members before it.
    private readonly ulong[]?[] _pages = new ulong[1 + (limit >> PageBits)][];

    [MethodImpl(Jit.Hot)]
    public void Add(ReadOnlySpan<int> slots)
    {
        foreach (int slot in slots)
        {
            (_pages[slot >> PageBits] ??= new ulong[2 * WordsPerPage])[PlaceOf(slot)] |= 1UL << slot;
        }
    }

    /// <summary>Lists the members in rising order, which gives each its rank.</summary>
    [MethodImpl(Jit.Hot)]
    public int[] Rank()
    {
        List<int> members = [];
        for (int page = 0; page < _pages.Length; page++)
        {
            ulong[] words = _pages[page] ?? [];
            for (int place = 0; place < words.Length; place += 2)
            {
                words[place + 1] = (ulong)members.Count;
                for (ulong bits = words[place]; bits != 0; bits &= bits - 1)
                {
                    members.Add((page << PageBits) + (place << 5) + BitOperations.TrailingZeroCount(bits));
                }
            }
        }

        return members.ToArray();
    }

    /// <summary>Replaces members by the ranks that <see cref="Rank"/> gave them.</summary>
    [MethodImpl(Jit.Hot)]
    public void ReplaceByRanks(Span<int> slots)
    {
        foreach (ref int slot in slots)
        {
            ulong[] words = _pages[slot >> PageBits]!;
            slot = (int)words[PlaceOf(slot) + 1] + BitOperations.PopCount(words[PlaceOf(slot)] & ((1UL << slot) - 1));
        }
    }

    [MethodImpl(Jit.Inline)]
    private static int PlaceOf(int slot) => 2 * ((slot >> 6) & (WordsPerPage - 1));
}
