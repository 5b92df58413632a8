using MLNet.NesterovTrainers.Kernels;

namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>A row as a sweep sees it: translated to the working columns, with its own state at hand, in half a cache line.</summary>
internal struct WorkRow
{
    public Row Row;

    /// <summary>The index among the working rows, with the sign bit set while the row is shrunk.</summary>
    public int Member;
    public double Alpha;
    public float SignedShare;
    public Curvature Q;
}

/// <summary>qᵢ in four bytes: the upper half of a double, rounded up, since the q of an outlier overflows a float. The default is unknown.</summary>
internal readonly struct Curvature(double q)
{
    // The least normal double, whose reciprocal is finite.
    private const int Least = 1 << 20;

    private readonly int _bits = Math.Max(Least, (int)(BitConverter.DoubleToInt64Bits(q) >> 32) + 1);

    public bool IsKnown => _bits != 0;

    public double Value => BitConverter.Int64BitsToDouble((long)_bits << 32);
}
