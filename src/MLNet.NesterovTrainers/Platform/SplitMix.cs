using System.Runtime.CompilerServices;

namespace MLNet.NesterovTrainers.Platform;

/// <summary>The SplitMix64 generator: fast, and the same sequence on every runtime.</summary>
internal struct SplitMix(int seed)
{
    private ulong _state = (ulong)seed * 0xD1342543DE82EF95;

    [MethodImpl(Jit.Inline)]
    public ulong Next() => Mix(_state += 0x9E3779B97F4A7C15);

    /// <summary>The generator's scrambling of 64 bits, which also serves as a hash.</summary>
    [MethodImpl(Jit.Inline)]
    public static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    /// <summary>A uniform integer from 0 up to, but not including, the bound.</summary>
    [MethodImpl(Jit.Inline)]
    public int Next(int bound) => (int)Math.BigMul(Next(), (uint)bound, out _);

    [MethodImpl(Jit.Hot)]
    public void Shuffle<T>(Span<T> items)
    {
        SplitMix random = this;
        for (int i = items.Length - 1; i > 0; i--)
        {
            int j = random.Next(i + 1);
            (items[i], items[j]) = (items[j], items[i]);
        }

        this = random;
    }
}
