using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Tables;

/// <summary>
/// The number of each term, by its <see cref="Occurrence.Key"/>. A key is a hash already, so its low bits are its
/// place, and a look-up reads memory once where a Dictionary reads it twice.
/// </summary>
internal sealed class KeyTable
{
    // The number is stored plus one, so that zero marks a free place. Over half of the places stay free.
    private readonly Place[] _places;

    /// <param name="count">The most terms that will be added.</param>
    public KeyTable(int count) => _places = new Place[BitOperations.RoundUpToPowerOf2((uint)((2 * count) + 1))];

    [MethodImpl(Jit.Inline)]
    public void Add(ulong key, int number)
    {
        ref Place place = ref PlaceOf(key);
        if (place.NumberFromOne != 0)
        {
            throw new ArgumentException("A text has one term twice.", nameof(key));
        }

        place = new Place(key, number + 1);
    }

    /// <summary>−1 if no term has the key.</summary>
    [MethodImpl(Jit.Inline)]
    public int NumberOf(ulong key) => PlaceOf(key).NumberFromOne - 1;

    [MethodImpl(Jit.Inline)]
    public void Prefetch(ulong key) => Cache.Prefetch(ref _places[FirstPlaceOf(key)]);

    [MethodImpl(Jit.Inline)]
    private int FirstPlaceOf(ulong key) => (int)key & (_places.Length - 1);

    /// <summary>The place that has the key, or else the free one that it would get.</summary>
    [MethodImpl(Jit.Inline)]
    private ref Place PlaceOf(ulong key)
    {
        Place[] places = _places;
        int mask = places.Length - 1;
        int place = FirstPlaceOf(key);
        while (places[place].Key != key & places[place].NumberFromOne != 0)
        {
            place = (place + 1) & mask;
        }

        return ref places[place];
    }

    [StructLayout(LayoutKind.Sequential, Pack = 4)]
    private readonly record struct Place(ulong Key, int NumberFromOne);
}
