namespace MLNet.NesterovTrainers.Platform;

/// <summary>Hands out several vectors of one length from memory that is used again each time. Each is padded with zeros to whole SIMD vectors.</summary>
internal sealed class VectorBlock(Arena arena)
{
    /// <summary>The doubles in the widest SIMD vector.</summary>
    public const int Padding = 8;

    private Buffer<double> _memory;
    private int _length;
    private int _used;

    // The gap keeps vectors whose length is a power of two from falling on the same cache sets.
    private int Stride => Pad(_length) + Padding;

    public static int Pad(int length) => (length + Padding - 1) / Padding * Padding;

    /// <summary>Makes room for some vectors. Those handed out before are no longer valid.</summary>
    public void Reserve(int vectors, int length)
    {
        _length = length;
        _used = 0;
        int needed = checked(vectors * Stride);
        if (_memory.Length < needed)
        {
            arena.Free(_memory);
            _memory = arena.Allocate<double>(needed);
        }
    }

    /// <summary>The next vector. Only its padding has defined contents.</summary>
    public Buffer<double> Next()
    {
        Buffer<double> vector = _memory.Slice(_used, Pad(_length));
        _used += Stride;
        vector.Span[_length..].Clear();
        return vector;
    }
}
