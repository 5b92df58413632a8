using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Loading;

/// <summary>Names each feature by its number in the file. A wide file names only those that occur, and no name is made before it is asked for.</summary>
internal sealed class SlotNames(UsedSlots used, int width, int firstIndex)
{
    private const int MostNamedInFull = 1 << 16;

    public void Get(ref VBuffer<ReadOnlyMemory<char>> names)
    {
        int[] slots = [.. width <= MostNamedInFull ? Enumerable.Range(0, width) : used.InOrder().TakeWhile(slot => slot < width)];
        ReadOnlyMemory<char>[] texts = Array.ConvertAll(slots, slot => (slot + firstIndex).ToString(CultureInfo.InvariantCulture).AsMemory());
        names = new VBuffer<ReadOnlyMemory<char>>(width, slots.Length, texts, slots);
    }
}

/// <summary>A set of slots: a bit for each, in pages that exist only where one is set.</summary>
internal sealed class UsedSlots
{
    private const int PageBits = 16;
    private const int WordsPerPage = 1 << (PageBits - 6);

    private readonly ulong[]?[] _pages = new ulong[LibSvmParser.MostFeatures >> PageBits][];

    [MethodImpl(Jit.Hot)]
    public void Add(ReadOnlySpan<int> slots)
    {
        foreach (int slot in slots)
        {
            (_pages[slot >> PageBits] ??= new ulong[WordsPerPage])[(slot >> 6) & (WordsPerPage - 1)] |= 1UL << slot;
        }
    }

    public IEnumerable<int> InOrder()
    {
        for (int page = 0; page < _pages.Length; page++)
        {
            for (int word = 0; word < _pages[page]?.Length; word++)
            {
                for (ulong bits = _pages[page]![word]; bits != 0; bits &= bits - 1)
                {
                    yield return (page << PageBits) + (word << 6) + BitOperations.TrailingZeroCount(bits);
                }
            }
        }
    }
}
