using System.Globalization;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Loading;

/// <summary>Names each feature by its number in the file. A wide file names only those that occur, and no name is made before it is asked for.</summary>
internal sealed class SlotNames(SlotSet used, int width, int firstIndex)
{
    private const int MostNamedInFull = 1 << 16;

    public void Get(ref VBuffer<ReadOnlyMemory<char>> names)
    {
        int[] slots = [.. width <= MostNamedInFull ? Enumerable.Range(0, width) : used.Rank().TakeWhile(slot => slot < width)];
        ReadOnlyMemory<char>[] texts = Array.ConvertAll(slots, slot => (slot + firstIndex).ToString(CultureInfo.InvariantCulture).AsMemory());
        names = new VBuffer<ReadOnlyMemory<char>>(width, slots.Length, texts, slots);
    }
}
